#include "memory.hpp"

#include <filesystem>
#include <fstream>
#include <optional>

#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace pnx::cli {
namespace {

namespace fs = std::filesystem;

/// The number after this word, or the first in the file.
std::optional<std::size_t> number_in(const fs::path& path, std::string_view key = "") {
    std::ifstream file(path);
    for (std::string word; !key.empty() && word != key && file >> word;) {
    }
    std::size_t number = 0;
    return file >> number ? std::optional(number) : std::nullopt;
}

/// What the machine, and each cgroup around this process, can still give. 0 if that is not known.
std::size_t free_memory() {
    std::size_t least = number_in("/proc/meminfo", "MemAvailable:").value_or(0) * 1024;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const bool is_unified = line.starts_with("0::/");
        const std::size_t start = line.find(is_unified ? ":/" : ":memory:/");
        if (start == std::string::npos) {
            continue;
        }
        for (fs::path group = line.substr(line.find('/', start) + 1);; group = group.parent_path()) {
            const fs::path folder = (is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory") / group;
            if (const auto limit = number_in(folder / (is_unified ? "memory.max" : "memory.limit_in_bytes"))) {
                // Cached files are counted as used, but give way.
                const std::size_t used =
                    number_in(folder / "memory.stat", is_unified ? "anon" : "total_rss").value_or(0);
                least = std::min(least, std::max<std::size_t>(*limit - std::min(*limit, used), 1));
            }
            if (group.empty()) {
                break;
            }
        }
    }
    return least;
}

/// Trades a few megabytes for speed.
void tune_heap() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    // Planning fills the heap on one thread, and page faults were a third of its time.
    constexpr int bytes = 16 << 20;
    mallopt(M_MMAP_THRESHOLD, 2 * bytes);
    mallopt(M_TRIM_THRESHOLD, 2 * bytes);
    mallopt(M_TOP_PAD, bytes);
    char* const start = static_cast<char*>(sbrk(0));
    void* volatile growth = std::malloc(1 << 20);
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(start) % 4096;
    if (char* const end = static_cast<char*>(sbrk(0)); end > start + lead) {
        madvise(start + lead, static_cast<std::size_t>(end - start) - lead, MADV_HUGEPAGE);
    }
    std::free(growth);
#endif
}

} // namespace

void choose_memory(Settings& settings, unsigned processes) {
    constexpr std::uint64_t plenty = std::uint64_t{96} << 20U;
    if (settings.memory == 0) {
        settings.memory = free_memory() / 10 * 9 / processes;
    }
    if (settings.memory == 0 || settings.memory >= plenty) {
        tune_heap();
    }
}

} // namespace pnx::cli
