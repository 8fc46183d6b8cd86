#include "cluster.hpp"

#include <dlfcn.h>
#include <pnx/engine/errors.hpp>

namespace pnx::cli {
namespace {

unsigned from_environment(std::initializer_list<const char*> names) {
    for (const char* const name : names) {
        if (const char* const value = std::getenv(name)) {
            return static_cast<unsigned>(std::max(std::atoi(value), 1));
        }
    }
    return 1;
}

void* open_module() {
    std::error_code error;
    const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
    for (const std::filesystem::path& place : {folder, folder / PNX_MODULE_FOLDER}) {
        if (void* const module = dlopen((place / "libpnx_mpi.so").c_str(), RTLD_NOW | RTLD_GLOBAL)) {
            return module;
        }
    }
    throw InputError("this pnx has no MPI. Install Open MPI or MPICH and build it again, or use --shard");
}

} // namespace

unsigned Cluster::neighbours() {
    return from_environment({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"});
}

Cluster::Cluster(pn::RunOptions& options) {
    const bool has_launcher = std::getenv("PMIX_RANK") != nullptr || std::getenv("PMI_RANK") != nullptr;
    const unsigned launched = from_environment({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"});
    if (!has_launcher || launched == 1 || options.shard.count > 1) {
        return;
    }
    if (options.store.empty()) {
        throw InputError("ranks share their work through a store; add --store DIR");
    }
    void* const module = open_module();
    int size = 1;
    reinterpret_cast<void (*)(int*, int*)>(dlsym(module, "pnx_cluster_join"))(&rank_, &size);
    if (static_cast<unsigned>(size) != launched) {
        throw InputError("this launcher is not that of the MPI which pnx was built with; use that one, or --shard");
    }
    options.shard = {static_cast<unsigned>(rank_), launched};
    options.wait_for_shards = reinterpret_cast<void (*)()>(dlsym(module, "pnx_cluster_wait"));
    leave_ = reinterpret_cast<void (*)()>(dlsym(module, "pnx_cluster_leave"));
}

void Cluster::leave() const {
    if (leave_ != nullptr) {
        leave_();
    }
}

} // namespace pnx::cli
