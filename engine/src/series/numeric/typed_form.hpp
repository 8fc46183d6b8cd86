#pragma once

#include "series/evaluator.hpp"
#include "series/numeric/formula_derivatives.hpp"
#include "series/numeric/recentred_form.hpp"

namespace pnx::engine {

/// Reads the DAG of a series as formulas, which have the sums and the arguments that were typed. It follows the
/// recurrences of the Evaluator, and asks that only where a series starts. An operation that needs a polynomial, such
/// as an integral, gets one, and its outcome is recentred.
class TypedForm {
public:
    TypedForm(Evaluator& evaluator, FormulaGraph& graph, RecentredForm& recentred)
        : evaluator_(evaluator), dag_(evaluator.dag()), graph_(graph), recentred_(recentred), derivatives_(graph) {}

    /// Remainders count as zero. Throws MathError if no formula is found.
    Term coefficient(const Series& series, Order order);

private:
    class Operand;

    Term coefficient(const Node& node, Order order);
    Term find_coefficient(const Node& node, Order order);
    Term of_sum(const Node& node, Order order);
    Term of_power(const Node& node, Order order);
    Term of_function(const Node& node, Order order);
    Term of_inverse(const Node& node, Order order);
    const std::vector<Series>& inverse_of_limit(const Node& node);
    Term of_substitution(const Node& node, Order order);
    Series image_of_order(const Node& node, Order order);
    Series image_of_polynomial(const Node& node, Order order);

    /// The way back to the DAG, on which a substitution may replace the symbols.
    Series as_series(const Term& formula, Substitution* substitution);
    Series vertex_as_series(SymbolId id, Substitution* substitution);

    Evaluator& evaluator_;
    Dag& dag_;
    FormulaGraph& graph_;
    RecentredForm& recentred_;
    FormulaDerivatives derivatives_;
    /// No value marks a coefficient that is being found.
    std::map<std::pair<const Node*, Order>, std::optional<Term>> coefficients_;
    std::map<std::pair<const Node*, Order>, Series> images_;
    std::map<std::pair<Substitution*, SymbolId>, Series> series_;
    std::deque<std::pair<std::vector<Series>, std::vector<Series>>> limits_;
    DeepStack stack_;
};

} // namespace pnx::engine
