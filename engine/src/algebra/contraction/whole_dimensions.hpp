#pragma once

#include "algebra/contraction/space.hpp"

namespace pnx::engine {

/// Whether a polynomial in contractions is clearly not zero for some tensors in each of the whole dimensions of the
/// space, where the identities of Schouten and Gram hold too. False means only that sample values have not shown it.
bool is_nonzero_in_whole_dimensions(const Space& space, const Polynomial& polynomial);

} // namespace pnx::engine
