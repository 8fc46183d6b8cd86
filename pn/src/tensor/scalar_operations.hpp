#pragma once

#include "api/pn_series.hpp"
#include "language/model/formula.hpp"
#include "language/model/scope.hpp"

/// The operations of the language that are the same in components and in index notation.
namespace pnx::pn {

/// Calls visit() for each choice of values, and puts the old ones back: a summed label is local.
template <class Visit>
void for_each_value(unsigned dimension, std::span<const Label> labels, std::vector<std::uint8_t>& values,
                    const Visit& visit) {
    if (labels.empty()) {
        visit();
        return;
    }
    std::uint8_t& value = values[labels[0].id];
    const std::uint8_t outer = value;
    for (unsigned next = labels[0].first_value(); next < dimension; ++next) {
        value = static_cast<std::uint8_t>(next);
        for_each_value(dimension, labels.subspan(1), values, visit);
    }
    value = outer;
}

engine::Series product_of(engine::Dag& dag, std::vector<engine::Series> factors);
/// The exponent may hold constants.
engine::Series any_power(engine::Dag& dag, const Formula& power, const engine::Series& base,
                         const engine::Series& exponent);
/// An elementary function, or an unspecified one.
engine::Series apply_function(engine::Dag& dag, const Formula& call, const engine::Series& argument);
engine::Order as_order(engine::Dag& dag, const engine::Series& value, Origin at);
/// O(argument), for a tensor of this rank in index notation.
engine::Series remainder_of(engine::Engine& engine, const Formula& remainder, const engine::Series& argument,
                            engine::Axes axes, std::size_t rank = 0);

void declare_small_constants(engine::Engine& engine, const Scope& scope);

/// Takes it as positive for large c. Throws if that contradicts what has been assumed.
/// One that is not `declared` follows from a declared one, and is not printed with results.
void assume_positive(engine::Engine& engine, const engine::Series& series, Origin at, bool is_declared = true);

} // namespace pnx::pn
