#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>

/// What the machine, the cgroups around this process and its launcher allow it. `root` is the folder of proc and sys.
namespace pnx::cli {

/// The bytes that the machine, each cgroup and Slurm can still give, if any of them says.
std::optional<std::size_t> free_memory(const std::filesystem::path& root = "/");

/// The smallest quota of CPU time among the cgroups, in cores.
std::optional<double> cpu_quota(const std::filesystem::path& root = "/");

/// How many of the launcher's processes share this machine.
unsigned processes_on_node();

} // namespace pnx::cli
