#pragma once

#include "algebra/integral/interval.hpp"

namespace pnx::engine {

/// Whether a numerical integral at one point of the domain contradicts `value`. It is smooth within each of the parts.
/// This can only refute: where the quadrature does not converge, the answer is no.
bool is_refuted_by_quadrature(Integrator& integrator, const Polynomial& integrand,
                              const std::vector<std::array<Interval::End, 2>>& parts, const Polynomial& value);

} // namespace pnx::engine
