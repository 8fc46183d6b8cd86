#pragma once

#include "series/calculus/replacement.hpp"

namespace pnx::engine {

/// A replacement acts before the rules do, so a rule can bring back what it has replaced, and the result would have a
/// variable both replaced and not. This gives `series` replaced, and refuses each order for which that would happen.
Series replaced_before_rules(Calculus& calculus, const Series& series, Replacement& replacement,
                             const std::vector<Elimination>& rules, Origin origin);

} // namespace pnx::engine
