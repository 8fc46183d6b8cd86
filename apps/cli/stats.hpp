#pragma once

#include <string>

#include "api/engine.hpp"

namespace pnx::cli {

/// The report of --stats.
std::string describe_work(engine::Engine& engine);

} // namespace pnx::cli
