#pragma once

#include "atom/factor_base.hpp"

namespace pnx::engine {

/// Rational powers and logarithms. Both take their argument as positive and split it into positive factors.
class Roots {
public:
    Roots(Atoms& atoms, Simplifier& simplifier) : atoms_(atoms), factors_(atoms, simplifier) {}

    Polynomial power(const Polynomial& base, const Rational& exponent);
    Polynomial log(const Polynomial& argument);

    Polynomial refolded(const Polynomial& polynomial) { return factors_.refolded(polynomial); }

    /// The symbols that were taken as positive since the last call, although that does not follow from
    /// the whole being positive: r, to get sqrt(r^2) = r.
    std::vector<SymbolId> take_assumptions() { return std::exchange(assumptions_, {}); }

private:
    /// Positive radicals or exps, with their exponents.
    using PositiveFactors = std::vector<std::pair<SymbolId, Rational>>;

    Term as_term(const Polynomial& polynomial);
    Term without_signs(Term term);
    Term join_odd_factors(const Term& term, Monomial odd);
    PositiveFactors positive_factors(const Term& term);
    bool may_assume(SymbolId symbol) const;
    void assume(SymbolId symbol);
    SymbolId positive_radical(const Polynomial& argument);

    Atoms& atoms_;
    FactorBase factors_;
    std::vector<SymbolId> assumptions_;
    /// Symbols that a root like sqrt(-x) shows may be negative.
    std::set<SymbolId> maybe_negative_;
};

} // namespace pnx::engine
