#pragma once

#include <cstddef>

namespace pnx::cli {

/// What the machine, and each cgroup around this process, can still give. 0 if that is not known.
std::size_t free_memory();

} // namespace pnx::cli
