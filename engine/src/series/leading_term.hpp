#pragma once

#include <functional>

#include "kernel/kernel.hpp"
#include "number/order.hpp"
#include "runtime/math_error.hpp"

namespace pnx::engine {

/// Orders outside these are zero. `first` is no_order if all are.
struct Bounds {
    Order first = no_order;
    Order last = -no_order;

    bool is_empty() const { return first > last; }
    /// Those of a product with something that lies within these.
    Bounds moved(Order low, Order high) const {
        return is_empty() ? Bounds()
                          : Bounds{first + low, last == no_order || high == no_order ? no_order : last + high};
    }
    void widen(const Bounds& other) { *this = {std::min(first, other.first), std::max(last, other.last)}; }
};

/// What a search for the first term of a series has shown.
struct LeadingTerm {
    enum class Outcome : std::uint8_t {
        found,
        zero,    // the series ends, and every term is zero
        unknown, // the series is endless, and the search has given up
    };

    Outcome outcome = Outcome::zero;
    /// Of the term. If that is unknown, the first order that has not been looked at.
    Order order = 0;
    Polynomial value = {};

    bool is_found() const { return outcome == Outcome::found; }
    bool is_zero() const { return outcome == Outcome::zero; }
    bool is_unknown() const { return outcome == Outcome::unknown; }
    /// None for zero. Throws MathError if it is unknown.
    std::optional<Order> certain_order(Origin origin) const;
};

/// How long a search goes on in an endless series.
enum class Effort : std::uint8_t {
    thorough, // for a caller that must refuse if the term stays unknown
    brief,    // for one that expects zero, and can do without a proof
};

/// The one search. `term_at` gives what is known of one coefficient, which may be a series in something else.
LeadingTerm leading_term_of(Kernel& kernel, const Bounds& range, Effort effort,
                            const std::function<LeadingTerm(Order)>& term_at);

} // namespace pnx::engine
