#pragma once

#include "series/numeric/formula_graph.hpp"

namespace pnx::engine {

/// Multiplies a formula out in its differences, divisors, roots and functions, which stay whole. Terms that cancel
/// exactly, as many of a curvature do, are then gone before rounding can leave anything of them.
class CollectedForm {
public:
    /// The graph must already have the formulas.
    explicit CollectedForm(FormulaGraph& graph);

    Term of(const Term& formula) { return graph_.sum(terms_of(expanded(formula))); }

private:
    OpenSum expanded(const Term& formula);
    const OpenSum& of_vertex(SymbolId id);

    FormulaGraph& graph_;
    std::set<SymbolId> whole_sums_;
    std::unordered_map<SymbolId, OpenSum> tables_;
    DeepStack stack_;
};

/// Multiplies a formula out in some symbols alone.
class PowersOf {
public:
    /// It has the formula that multiplies each product of powers of the symbols.
    using Coefficients = std::map<Monomial, Term>;

    PowersOf(FormulaGraph& graph, std::set<SymbolId> symbols) : graph_(graph), symbols_(std::move(symbols)) {}

    /// Throws MathError if one of the symbols is in a divisor, a root or a function.
    Coefficients in(const Term& formula);

private:
    const Coefficients& in_vertex(SymbolId id);
    Coefficients added_up(const std::map<Monomial, std::vector<Term>>& parts);

    FormulaGraph& graph_;
    std::set<SymbolId> symbols_;
    std::unordered_map<SymbolId, Coefficients> known_;
    DeepStack stack_;
};

/// Puts numbers in the place of the symbols that a result does not depend on, although its formula has them.
class IdleSymbolRemover {
public:
    /// Zero is the number that disturbs least, but a formula may divide by the symbol.
    IdleSymbolRemover(FormulaGraph& graph, std::span<const SymbolId> kept, bool uses_zero)
        : graph_(graph), kept_(kept.begin(), kept.end()), uses_zero_(uses_zero) {}

    /// Throws MathError for a division by zero.
    Term of(const Term& formula);

private:
    Term of_vertex(SymbolId id);

    FormulaGraph& graph_;
    std::set<SymbolId> kept_;
    bool uses_zero_;
    std::map<SymbolId, std::int64_t> stand_ins_;
    std::unordered_map<SymbolId, Term> images_;
    DeepStack stack_;
};

} // namespace pnx::engine
