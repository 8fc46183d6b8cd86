#pragma once

#include "algebra/atom/factor_base.hpp"
#include "algebra/atom/signs.hpp"

namespace pnx::engine {

/// Rational powers and logarithms. Both take their argument as positive and split it into positive factors.
class Roots {
public:
    Roots(Atoms& atoms, Simplifier& simplifier, Signs& signs)
        : atoms_(atoms), signs_(signs), factors_(atoms, simplifier) {}

    Polynomial power(const Polynomial& base, const Rational& exponent);
    Polynomial log(const Polynomial& argument);
    /// It assumes no sign.
    Polynomial absolute(const Polynomial& argument);

    Polynomial in_known_radicals(const Polynomial& polynomial) { return factors_.in_known_radicals(polynomial); }

private:
    /// Positive radicals or exps, with their exponents.
    using PositiveFactors = std::vector<std::pair<SymbolId, Rational>>;

    Term as_term(const Polynomial& polynomial);
    Term with_negatives_turned(const Term& term, const std::optional<Rational>& outer_exponent);
    Term without_signs(Term term, const std::optional<Rational>& outer_exponent);
    Term join_odd_factors(const Term& term, Monomial odd);
    PositiveFactors positive_factors(const Term& term);
    bool may_assume(SymbolId symbol) const;
    void note_maybe_negative(SymbolId symbol);
    void assume(SymbolId symbol);
    void record(SymbolId symbol);
    void record_signs_used(const Term& term, const std::optional<Rational>& exponent);
    SymbolId positive_radical(const Polynomial& argument);

    Atoms& atoms_;
    Signs& signs_;
    FactorBase factors_;
    /// Symbols that a root like sqrt(-x) shows may be negative.
    std::set<SymbolId> maybe_negative_;
};

} // namespace pnx::engine
