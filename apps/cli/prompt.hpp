#pragma once

#include "arguments.hpp"

namespace pnx::cli {

/// Reads statements and expressions until the end of the input. From a pipe, the status is that of the worst line.
ExitStatus run_prompt(const Arguments& arguments, std::ostream& out);

} // namespace pnx::cli
