#pragma once

#include "algebra/integral/interval.hpp"
#include "series/calculus/calculus.hpp"

namespace pnx::engine {

/// Definite integrals over a part of the way on which no absolute value of the integrand changes its form. Its variable
/// is a symbol of its own, so that the signs which it is given hold nowhere else.
class Piece {
public:
    Piece(Calculus& calculus, SymbolId variable)
        : calculus_(calculus), evaluator_(calculus.evaluator()), dag_(evaluator_.dag()), ring_(dag_.ring()),
          integrator_(ring_, variable) {}

    SymbolId variable() const { return integrator_.variable(); }
    /// The `ends` are the limits for large c. Throws MathError if the integral is not real, or diverges.
    Series integral(const Polynomial& integrand, const std::array<Limit, 2>& limits,
                    const std::array<Interval::End, 2>& ends);

private:
    void check_real(const Polynomial& polynomial, const Interval& interval);
    Series limit_of(const Polynomial& antiderivative, const Polynomial& integrand, const std::optional<Element>& point,
                    int side);
    std::string name() const { return calculus_.brief(Polynomial::of_symbol(variable())); }

    Calculus& calculus_;
    Evaluator& evaluator_;
    Dag& dag_;
    Ring& ring_;
    Integrator integrator_;
    /// What roots have assumed of the variable.
    std::vector<Polynomial> assumed_;
};

/// Throws MathError unless this is positive between the limits, apart from single points.
void require_positive(Calculus& calculus, Integrator& integrator, const Interval& interval, const Polynomial& positive);

} // namespace pnx::engine
