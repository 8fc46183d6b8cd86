#pragma once

#include <optional>
#include <string_view>

#include "worksheet/maple/syntax.hpp"

namespace pnx::pn::worksheet {

/// Returns the name of the routine of PROCRUSTES 1.0 that this procedure is, token for token. Blanks and comments do
/// not count, and any other edit does.
std::optional<std::string_view> original_routine(const Syntax& procedure);

} // namespace pnx::pn::worksheet
