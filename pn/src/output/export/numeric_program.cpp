#include "output/export/numeric_program.hpp"

#include <algorithm>
#include <cmath>

#include "api/pn_series.hpp"

namespace pnx::pn {

using engine::Factor;
using engine::SymbolId;

NumericProgram::NumericProgram(Notation& notation, const std::vector<Row>& rows,
                               const std::vector<Condition>& conditions)
    : NumericEvaluator(notation.ring().atoms()), notation_(notation) {
    std::vector<engine::Polynomial> all;
    std::ranges::for_each(rows,
                          [&](const Row& row) { std::ranges::copy(row.expansion.values(), std::back_inserter(all)); });
    const std::vector<SymbolId> needed = inputs_of(notation_.ring(), all);
    // An array cannot be empty.
    inputs.resize(notation.has_unit_c() && !needed.empty() ? 0 : 1);
    add({Step::Kind::input, 0});
    for (const SymbolId id : needed) {
        symbols_[id] = add({Step::Kind::input, inputs.size()});
        inputs.push_back(notation_.text(engine::Polynomial::of_symbol(id)));
    }
    // sqrt(x^2) has become x, which is wrong for a negative x.
    for (const Condition& condition : conditions) {
        const engine::Polynomial& each = condition.value;
        assumptions.push_back(condition.text(notation_));
        if (condition.kind == Condition::Kind::positive &&
            std::ranges::all_of(inputs_of(notation_.ring(), {&each, 1}),
                                [&](SymbolId id) { return symbols_.contains(id); })) {
            positive.push_back(NumericProgram::sum(each));
        }
    }
    for (const Row& row : rows) {
        Terms terms;
        std::ranges::for_each(row.expansion.parts,
                              [&](const Expansion::Part& part) { append(terms, part.value, part.order); });
        outputs.push_back(horner(std::move(terms)));
    }
}

std::size_t NumericProgram::add(Step step) {
    const auto [entry, is_new] = known_.try_emplace(step, steps.size());
    if (is_new) {
        steps.push_back(step);
    }
    return entry->second;
}

std::size_t NumericProgram::combine(Step::Kind kind, std::size_t a, std::size_t b) {
    const auto is = [&](std::size_t step, double value) {
        return steps[step].kind == Step::Kind::number && steps[step].number == value;
    };
    if (kind == Step::Kind::multiply && (is(a, 1) || is(b, 1))) {
        return is(a, 1) ? b : a;
    }
    if (kind == Step::Kind::add) {
        // a + (-1)*x is a - x.
        for (const auto& [kept, other] : {std::pair(a, b), std::pair(b, a)}) {
            if (const Step step = steps[other];
                step.kind == Step::Kind::multiply && (is(step.a, -1) || is(step.b, -1))) {
                return add({Step::Kind::subtract, kept, is(step.a, -1) ? step.b : step.a});
            }
        }
    }
    return kind == Step::Kind::divide ? add({kind, a, b}) : add({kind, std::min(a, b), std::max(a, b)});
}

std::size_t NumericProgram::number(const engine::Rational& value) {
    const double nearest = value.to_double();
    if (!value.is_zero() && !std::isnormal(nearest)) {
        throw engine::MathError("a coefficient is too large or too small for double precision");
    }
    return add({Step::Kind::number, 0, 0, nearest});
}

std::size_t NumericProgram::power(std::size_t base, std::int64_t exponent) {
    if (exponent == 1) {
        return base;
    }
    const std::size_t half = power(base, exponent / 2);
    const std::size_t square = combine(Step::Kind::multiply, half, half);
    return exponent % 2 == 0 ? square : combine(Step::Kind::multiply, square, base);
}

std::size_t NumericProgram::sum(const engine::Polynomial& polynomial) {
    Terms terms;
    append(terms, polynomial, 0);
    return horner(std::move(terms));
}

void NumericProgram::append(Terms& terms, const engine::Polynomial& polynomial, engine::Order order) {
    for_each_in_order(notation_.ring().kernel(), notation_.ring().symbols(), polynomial,
                      [&](const engine::Rational& coefficient, std::span<const Factor> factors) {
                          engine::Term& term = terms.emplace_back(engine::Term{{}, coefficient});
                          const auto include = [&](std::size_t step, std::int64_t exponent) {
                              operations_before += static_cast<std::size_t>(std::abs(exponent));
                              step = exponent < 0 ? combine(Step::Kind::divide, number(1), step) : step;
                              term.monomial =
                                  term.monomial * engine::power_of(static_cast<SymbolId>(step), std::abs(exponent));
                          };
                          std::ranges::for_each(
                              factors, [&](const Factor& factor) { include(value(factor.symbol), factor.exponent); });
                          include(0, -order);
                          operations_before += coefficient.abs().is_one() ? 0 : 1;
                      });
}

/// Takes out the factor that most terms have, again and again.
std::size_t NumericProgram::horner(Terms terms) {
    std::optional<std::size_t> total;
    while (!terms.empty()) {
        std::map<SymbolId, std::pair<std::size_t, std::int64_t>> uses; // how many, and the lowest exponent
        for (const engine::Term& term : terms) {
            for (const auto& [step, exponent] : term.monomial) {
                auto& [count, lowest] = uses.try_emplace(step, 0, exponent).first->second;
                ++count;
                lowest = std::min(lowest, exponent);
            }
        }
        std::size_t part = 0;
        if (uses.empty()) {
            part = number(terms.back().coefficient);
            terms.pop_back();
        } else {
            const auto best = std::ranges::max_element(uses, {}, [](const auto& entry) { return entry.second.first; });
            const Factor factor{best->first, best->second.second};
            const auto with = std::stable_partition(terms.begin(), terms.end(), [&](const engine::Term& term) {
                return engine::exponent_in(term.monomial, factor.symbol) == 0;
            });
            Terms inner(with, terms.end());
            terms.erase(with, terms.end());
            std::ranges::for_each(inner, [&](engine::Term& term) {
                term.monomial = term.monomial * engine::power_of(factor.symbol, -factor.exponent);
            });
            const std::size_t rest = stack_.descend([&] { return horner(std::move(inner)); });
            part = combine(Step::Kind::multiply, rest, power(factor.symbol, factor.exponent));
        }
        total = total ? combine(Step::Kind::add, *total, part) : part;
    }
    return total ? *total : number(0);
}

} // namespace pnx::pn
