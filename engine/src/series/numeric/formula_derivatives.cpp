#include "series/numeric/formula_derivatives.hpp"

#include <numeric>

namespace pnx::engine {

Term FormulaDerivatives::by_coordinates(Term formula, const Derivatives& counts) {
    for (unsigned axis = 0; axis < most_axes; ++axis) {
        for (std::uint32_t i = 0; i < counts[axis]; ++i) {
            formula = derivative(formula, {axis, 0});
        }
    }
    return formula;
}

Term FormulaDerivatives::variation(const Term& formula, SymbolId field) {
    const Symbols& symbols = graph_.ring().symbols();
    std::map<Derivatives, SymbolId> jets;
    for (SymbolId id = 0; id < graph_.size(); ++id) {
        if (graph_[id].kind == Instruction::Kind::input) {
            const Symbol& symbol = symbols[graph_[id].symbol];
            if (symbol.kind == SymbolKind::jet && symbol.field == symbols[field].field) {
                jets.emplace(symbol.derivatives, graph_[id].symbol);
            }
        }
    }
    std::vector<Term> terms;
    for (const auto& [counts, jet] : jets) {
        const int sign = std::accumulate(counts.begin(), counts.end(), 0U) % 2 == 0 ? 1 : -1;
        terms.push_back(FormulaGraph::number(sign) * by_coordinates(by_symbol(formula, jet), counts));
    }
    return graph_.sum(terms);
}

Term FormulaDerivatives::derivative(const Term& formula, Direction direction) {
    std::vector<Term> terms;
    add_product_rule(formula, direction, terms);
    return graph_.sum(terms);
}

void FormulaDerivatives::add_product_rule(const Term& formula, Direction direction, std::vector<Term>& terms) {
    for (const auto& [id, exponent] : formula.monomial) {
        auto rate = known_.find({id, direction});
        if (rate == known_.end()) {
            const SymbolId vertex = id;
            rate =
                known_.emplace(std::pair(id, direction), stack_.descend([&] { return of_vertex(vertex, direction); }))
                    .first;
        }
        if (!rate->second.coefficient.is_zero()) {
            terms.push_back(formula * Term{power_of(id, -1), exponent} * rate->second);
        }
    }
}

Term FormulaDerivatives::of_vertex(SymbolId id, Direction direction) {
    const FormulaGraph::Vertex& vertex = graph_[id];
    if (vertex.terms.empty()) {
        return of_symbol(vertex.symbol, direction);
    }
    std::vector<Term> terms;
    for (const Term& term : vertex.terms) {
        add_product_rule(term, direction, terms);
    }
    const Term inner = graph_.sum(terms);
    return vertex.kind == Instruction::Kind::add || inner.coefficient.is_zero() ? inner : inner * by_argument(id);
}

Term FormulaDerivatives::of_symbol(SymbolId id, Direction direction) {
    const auto [axis, variable] = direction;
    Symbols& symbols = graph_.ring().symbols();
    if (axis == most_axes) {
        return FormulaGraph::number(id == variable ? 1 : 0);
    }
    if (!has_axis(symbols[id].axes, axis)) {
        return FormulaGraph::number(0);
    }
    if (symbols[id].kind == SymbolKind::coordinate) {
        return FormulaGraph::number(1);
    }
    Derivatives counts = symbols[id].derivatives;
    ++counts[axis];
    return graph_.symbol(symbols.jet(symbols[id].field, counts));
}

Term FormulaDerivatives::by_argument(SymbolId id) {
    using Kind = Instruction::Kind;
    const FormulaGraph::Vertex& vertex = graph_[id];
    Term self = FormulaGraph::vertex(id);
    const Term& u = vertex.terms[0];
    const auto power_of_quadratic = [&](int constant, int sign, const Rational& exponent) {
        return graph_.power(graph_.sum({FormulaGraph::number(constant), FormulaGraph::number(sign) * u * u}), exponent);
    };
    switch (vertex.kind) {
    case Kind::input: {
        Symbols& symbols = graph_.ring().symbols();
        const Symbol& value = symbols[vertex.symbol];
        return graph_.symbol(symbols.atom(value.kind, value.argument, value.degree + 1, value.field), {u});
    }
    case Kind::root:
        return {power_of(id, 1 - vertex.degree), Rational(1, vertex.degree)};
    case Kind::abs:
        return self * pow(u, -1);
    case Kind::log:
        return pow(u, -1);
    case Kind::sin:
        return graph_.apply(Kind::cos, u);
    case Kind::cos:
        return FormulaGraph::number(-1) * graph_.apply(Kind::sin, u);
    case Kind::cosh:
        return graph_.apply(Kind::sinh, u);
    case Kind::tanh:
        return pow(graph_.apply(Kind::cosh, u), -2);
    case Kind::asin:
        return power_of_quadratic(1, -1, Rational(-1, 2));
    case Kind::acos:
        return FormulaGraph::number(-1) * power_of_quadratic(1, -1, Rational(-1, 2));
    case Kind::atan:
        return power_of_quadratic(1, 1, -1);
    case Kind::asinh:
        return power_of_quadratic(1, 1, Rational(-1, 2));
    case Kind::acosh:
        return power_of_quadratic(-1, 1, Rational(-1, 2));
    case Kind::atanh:
        return power_of_quadratic(1, -1, -1);
    default:
        return self;
    }
}

} // namespace pnx::engine
