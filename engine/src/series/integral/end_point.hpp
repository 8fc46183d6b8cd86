#pragma once

#include "algebra/integral/integrator.hpp"
#include "series/evaluator.hpp"

#include <optional>

namespace pnx::engine {

// The values of an antiderivative, in which a log of the variable stands for that of the absolute value.

/// At a point where nothing is singular, which may be a series.
Series value_at(Evaluator& evaluator, Integrator& integrator, SymbolId variable, const Polynomial& antiderivative,
                const Series& point);

/// As the variable comes to a point from the side with this sign, or with no point goes to infinity with that sign.
/// None if there is no finite limit. It expands in the distance, for which it borrows 1/c.
std::optional<Polynomial> one_sided_limit(Evaluator& evaluator, Integrator& integrator, SymbolId variable,
                                          const Polynomial& antiderivative, const std::optional<Polynomial>& point,
                                          int side);

/// A lower bound on n, where the polynomial goes as the distance to the power n there. At infinity the distance is the
/// inverse of the variable. None if it falls faster than any power.
std::optional<Rational> power_of_distance(Evaluator& evaluator, Integrator& integrator, const Polynomial& polynomial,
                                          const std::optional<Polynomial>& point, int side);

} // namespace pnx::engine
