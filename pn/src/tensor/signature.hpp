#pragma once

#include "api/pn_series.hpp"
#include <set>

namespace pnx::pn {

/// At sample points and for large c, the number of positive eigenvalues minus that of negative ones.
std::set<int> sample_signatures(engine::Engine& engine, const std::vector<engine::Series>& metric);

/// +1 for +--- and -1 for -+++, of a metric that is given row by row. Throws if it does not show.
int find_signature(engine::Engine& engine, std::vector<engine::Series> matrix);

/// What must be positive for the metric to have this signature, such as a conformal factor. Most metrics need nothing.
std::optional<engine::Polynomial> sign_behind_signature(engine::Engine& engine,
                                                        const std::vector<engine::Series>& matrix, int signature);

} // namespace pnx::pn
