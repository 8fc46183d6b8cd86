#pragma once

#include <string_view>

namespace pnx::pn {

/// Whether Maple has a function or a package of this name, so that a call of it must not pass for an unknown function.
bool is_maple_function(std::string_view name);

} // namespace pnx::pn
