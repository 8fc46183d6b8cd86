#pragma once

#include "series/numeric/formula_graph.hpp"

namespace pnx::engine {

/// Turns polynomials of the ring into formulas, with a change of variables to differences such as x - a wherever that
/// leaves fewer terms. It tries the differences that the graph has, and those that complete a power.
class RecentredForm {
public:
    explicit RecentredForm(FormulaGraph& graph) : graph_(graph) {}

    /// Throws MathError if the polynomial is complex.
    Term of(const Polynomial& polynomial);
    /// The same over one denominator. Partial fractions cancel far from their poles, and one numerator does not.
    Term as_one_fraction(const Polynomial& polynomial);

private:
    std::vector<Term> terms_in_order(const Polynomial& polynomial);
    /// Turns the symbols of the ring into vertices.
    Term of(const Term& term);
    /// It leaves out the exponentials_outside() of a root.
    const Term& of_symbol(SymbolId id);
    Monomial exponentials_outside(const Symbol& symbol) const;
    Term recentred(const std::vector<Term>& terms);
    void complete_powers(OpenSum& table);
    void try_difference(OpenSum& table, const Term& difference);
    std::optional<OpenSum> substituted(const OpenSum& table, SymbolId variable, const std::vector<Term>& image);

    FormulaGraph& graph_;
    std::unordered_map<SymbolId, Term> symbols_;
    std::map<Monomial, Term> exponentials_;
    DeepStack stack_;
};

/// Multiplies out a product of two sums.
OpenSum multiplied(FormulaGraph& graph, const OpenSum& a, const OpenSum& b);

} // namespace pnx::engine
