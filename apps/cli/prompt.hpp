#pragma once

#include "arguments.hpp"

namespace pnx::cli {

/// Reads statements and expressions until the end of the input.
void run_prompt(const Arguments& arguments, std::ostream& out);

} // namespace pnx::cli
