#pragma once

#include <pnx/pn/model.hpp>

namespace pnx::cli {

/// The report of --stats.
std::string describe(const pn::Statistics& statistics);

} // namespace pnx::cli
