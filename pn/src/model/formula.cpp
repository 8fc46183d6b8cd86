#include "model/formula.hpp"

#include <algorithm>

namespace pnx::pn {
namespace {

using Kind = Formula::Kind;
using engine::SymbolKind;

bool has(const std::vector<Label>& labels, std::size_t id) {
    return std::ranges::count(labels, id, &Label::id) != 0;
}

Formula contraction(const Formula& a, const Formula& b, const std::vector<Label>& summed) {
    Formula pair;
    pair.kind = Kind::product;
    pair.at = a.at;
    for (const Formula* const factor : {&a, &b}) {
        for (const Label& label : factor->free) {
            auto& list =
                has(summed, label.id) && has(a.free, label.id) && has(b.free, label.id) ? pair.summed : pair.free;
            if (!has(list, label.id)) {
                list.push_back(label);
            }
        }
    }
    return pair;
}

double components_of(const std::vector<Label>& labels) {
    double count = 1;
    for (const Label& label : labels) {
        count *= dimension - label.first_value();
    }
    return count;
}

} // namespace

std::span<const Operation> operations() {
    static constexpr std::array all{
        Operation{"diff", Kind::diff},
        Operation{"nabla", Kind::nabla},
        Operation{"lap", Kind::lap},
        Operation{"box", Kind::box},
        Operation{"det", Kind::det},
        Operation{"coeff", Kind::coeff},
        Operation{"truncate", Kind::truncate},
        Operation{"O", Kind::remainder},
        Operation{"sqrt", Kind::sqrt},
        Operation{"exp", Kind::elementary, SymbolKind::exp},
        Operation{"log", Kind::elementary, SymbolKind::log},
        Operation{"sin", Kind::elementary, SymbolKind::sin},
        Operation{"cos", Kind::elementary, SymbolKind::cos},
        Operation{"sinh", Kind::elementary, SymbolKind::sinh},
        Operation{"cosh", Kind::elementary, SymbolKind::cosh},
        Operation{"tan", Kind::quotient, SymbolKind::sin},
        Operation{"tanh", Kind::quotient, SymbolKind::sinh},
    };
    return all;
}

std::string_view name_of_function(engine::SymbolKind kind) {
    const auto all = operations();
    const auto found = std::ranges::find_if(
        all, [&](const Operation& each) { return each.kind == Formula::Kind::elementary && each.function == kind; });
    return found == all.end() ? "" : found->name;
}

const Operation* find_operation(std::string_view name) {
    const auto all = operations();
    const auto found = std::ranges::find(all, name, &Operation::name);
    return found == all.end() ? nullptr : &*found;
}

void plan_contractions(Formula& product) {
    std::vector<Formula>& factors = product.operands;
    while (!product.summed.empty()) {
        // Each summed label joins two factors. The cost is the size of their contraction, then its work.
        std::optional<std::tuple<double, double, std::size_t, std::size_t>> best;
        for (const Label& label : product.summed) {
            const auto carries = [&](const Formula& factor) { return has(factor.free, label.id); };
            const auto a = std::ranges::find_if(factors, carries);
            const auto b = std::find_if(a + 1, factors.end(), carries);
            const Formula pair = contraction(*a, *b, product.summed);
            const std::tuple cost{components_of(pair.free), components_of(pair.summed),
                                  static_cast<std::size_t>(a - factors.begin()),
                                  static_cast<std::size_t>(b - factors.begin())};
            best = std::min(cost, best.value_or(cost));
        }
        const auto [size, work, a, b] = best.value_or(std::tuple(0, 0, 0, 0));
        Formula pair = contraction(factors[a], factors[b], product.summed);
        if (pair.free.size() > largest_rank) {
            fail(product.at, "this contraction passes through a rank above 8, which is the limit");
        }
        std::erase_if(product.summed, [&](const Label& label) { return has(pair.summed, label.id); });
        pair.operands.push_back(std::move(factors[a]));
        pair.operands.push_back(std::move(factors[b]));
        factors[a] = std::move(pair);
        factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(b));
    }
}

} // namespace pnx::pn
