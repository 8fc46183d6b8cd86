#include "series/expansion.hpp"

#include <algorithm>

#include "series/cheaper_form.hpp"

namespace pnx::engine {
namespace {

bool has_remainder(const Series& series) {
    return !series.is_zero() && series.node->has_remainder;
}

} // namespace

Expander::Expander(Evaluator& evaluator, std::vector<Series> series, Order through, Schedule::Goal goal)
    : evaluator_(evaluator), series_(std::move(series)), through_(through), goal_(goal), plans_(series_.size()),
      with_remainders_(series_.size()) {
    const Stopwatch::Lap lap(evaluator_.dag().ring().stopwatch(), Phase::planning);
    if (std::ranges::none_of(series_, has_remainder)) {
        series_ = cheaper_form(evaluator_, std::move(series_), through_);
    }
    std::vector<Cell*> roots;
    for (std::size_t i = 0; i < series_.size(); ++i) {
        if (has_remainder(series_[i])) {
            with_remainders_[i] = expand_until_unknown(series_[i]);
            continue;
        }
        const Bounds range = evaluator_.bounds(series_[i]);
        for (Order order = range.first; order <= std::min(through_, range.last); ++order) {
            if (const Coefficient coefficient = evaluator_.plan(series_[i], order); !coefficient.is_zero()) {
                plans_[i].emplace_back(order, coefficient);
                roots.push_back(coefficient.cell);
            }
        }
    }
    schedule_ = std::make_unique<Schedule>(evaluator_.dag().ring(), roots, goal_);
    if (goal_ == Schedule::Goal::counts) {
        schedule_->run(roots);
    }
}

/// Order by order, because the orders after the first unknown one are large and of no use.
Expansion Expander::expand_until_unknown(const Series& series) {
    Expansion expansion{{}, through_ + 1};
    const Bounds range = evaluator_.bounds(series);
    for (Order order = range.first; order <= std::min(through_, range.last); ++order) {
        const Polynomial value = evaluator_.coefficient(series, order);
        expansion.limited_by = evaluator_.dag().ring().symbols().hidden_in(value);
        if (expansion.limited_by != no_origin) {
            expansion.remainder = order;
            break;
        }
        if (!value.is_zero()) {
            expansion.parts.push_back({order, value.size(), goal_ == Schedule::Goal::values ? value : Polynomial()});
        }
    }
    return expansion;
}

Expansion Expander::take(std::size_t index) {
    if (has_remainder(series_[index])) {
        return std::move(with_remainders_[index]);
    }
    std::vector<Cell*> roots;
    for (const auto& [order, coefficient] : plans_[index]) {
        roots.push_back(coefficient.cell);
    }
    schedule_->run(roots);
    Expansion expansion{{}, through_ + 1};
    for (const auto& [order, coefficient] : plans_[index]) {
        if (const std::size_t terms = schedule_->count(coefficient.cell); terms != 0) {
            const bool keep = goal_ == Schedule::Goal::values;
            expansion.parts.push_back({order, terms, keep ? evaluator_.value(coefficient) : Polynomial()});
        }
        schedule_->release(coefficient.cell);
    }
    return expansion;
}

} // namespace pnx::engine
