#include "series/dag/singularities.hpp"

#include "series/dag/matrix.hpp"

namespace pnx::engine {
namespace {

Series one_minus_square(Dag& dag, const Series& series) {
    return dag.add(dag.number(1), -dag.multiply(series, series));
}

void add_singularities(Dag& dag, const Polynomial& polynomial, std::vector<Singularity>& found) {
    for (const SymbolId id : dag.ring().atoms().sorted_symbols(polynomial)) {
        const Symbol& symbol = dag.ring().symbols()[id];
        const bool divides = std::ranges::find(polynomial.symbols(), id, &SymbolRange::symbol)->lowest < 0;
        const bool is_radical = symbol.kind == SymbolKind::radical;
        if (divides && symbol.kind != SymbolKind::exp) {
            found.push_back({is_radical ? dag.polynomial(symbol.argument) : dag.symbol(id), true});
        }
        if ((is_radical && symbol.degree > 1) || symbol.kind == SymbolKind::log) {
            found.push_back({dag.polynomial(symbol.argument)});
        } else if (symbol.kind == SymbolKind::asin) {
            found.push_back({one_minus_square(dag, dag.polynomial(symbol.argument))});
        }
        add_singularities(dag, symbol.argument, found);
    }
}

} // namespace

std::vector<Singularity> singularities_of(Dag& dag, const Node& node) {
    std::vector<Singularity> found;
    if (node.kind == NodeKind::polynomial) {
        add_singularities(dag, node.value, found);
    } else if (node.kind == NodeKind::inverse) {
        for (const Series& determinant : block_determinants(dag, node.operands)) {
            found.push_back({determinant, true});
        }
    } else if (node.kind == NodeKind::power && (node.exponent.sign() < 0 || !node.exponent.is_integer())) {
        found.push_back({node.operands[0], node.exponent.sign() < 0});
    } else if (node.kind == NodeKind::function) {
        const SymbolKind kind = node.function.kind;
        if (kind == SymbolKind::log || kind == SymbolKind::abs || kind == SymbolKind::asin) {
            found.push_back({kind == SymbolKind::asin ? one_minus_square(dag, node.operands[0]) : node.operands[0]});
        }
    }
    return found;
}

} // namespace pnx::engine
