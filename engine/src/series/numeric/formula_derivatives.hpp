#pragma once

#include "series/numeric/formula_graph.hpp"

namespace pnx::engine {

/// Differentiates formulas by the chain rule, vertex by vertex, so that nothing is multiplied out.
class FormulaDerivatives {
public:
    explicit FormulaDerivatives(FormulaGraph& graph) : graph_(graph) {}

    Term by_coordinates(Term formula, const Derivatives& counts);
    /// All other symbols are held fixed.
    Term by_symbol(const Term& formula, SymbolId variable) { return derivative(formula, {most_axes, variable}); }
    /// The Euler-Lagrange derivative.
    Term variation(const Term& formula, SymbolId field);

private:
    /// An axis, or most_axes and a symbol.
    using Direction = std::pair<unsigned, SymbolId>;

    Term derivative(const Term& formula, Direction direction);
    void add_product_rule(const Term& formula, Direction direction, std::vector<Term>& terms);
    Term of_vertex(SymbolId id, Direction direction);
    Term of_symbol(SymbolId id, Direction direction);
    Term by_argument(SymbolId id);

    FormulaGraph& graph_;
    std::map<std::pair<SymbolId, Direction>, Term> known_;
    DeepStack stack_;
};

} // namespace pnx::engine
