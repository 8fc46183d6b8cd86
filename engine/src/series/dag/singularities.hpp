#pragma once

#include "series/dag/dag.hpp"

namespace pnx::engine {

/// Something at whose zero an operation has no Taylor series.
struct Singularity {
    Series series;
    /// Whether the value is infinite there too, as that of a quotient is, and that of a root is not.
    bool is_pole = false;
};

/// Those of the node's own operation, or of the atoms in a polynomial.
std::vector<Singularity> singularities_of(Dag& dag, const Node& node);

} // namespace pnx::engine
