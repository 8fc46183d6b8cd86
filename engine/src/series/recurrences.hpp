#pragma once

#include "series/dag/matrix.hpp"

/// The recurrences for the coefficients of a series, be that one in 1/c or in a small constant.
namespace pnx::engine {

/// For P = (1 + B)^q, k P_k is the sum of (q j - (k - j)) B_j P_(k-j). This is J. C. P. Miller's recurrence (Knuth, The
/// Art of Computer Programming 2, 4.7). It calls add(weight, j) for each B_j P_(k-j), where B ends with the term
/// `last`.
template <class Add> void power_recurrence(const Rational& q, Order k, Order last, const Add& add) {
    for (Order j = std::min(k, last); j >= 1; --j) {
        add((q * j - (k - j)) / k, j);
    }
}

/// By the chain rule, k f(A)_k is the sum of j A_j f'(A)_(k-j). It calls add(weight, j) for each A_j f'(A)_(k-j), where
/// A ends with the term `last`. The derivative starts with `first`, which is negative for asin at 1.
template <class Add> void function_recurrence(Order k, Order first, Order last, const Add& add) {
    for (Order j = std::min(k - std::min<Order>(first, 0), last); j >= 1; --j) {
        add(Rational(j, k), j);
    }
}

/// With M = M0 + H, the inverse obeys G = G0 + S G for S = -G0 H, which needs G only at lower orders. This is one entry
/// of S. The accessors take the place of an entry in its matrix.
template <class Limit, class Rest>
Series inverse_step(Dag& dag, std::size_t side, std::size_t place, const Limit& inverse_of_limit, const Rest& rest) {
    std::vector<Dag::Pair> terms;
    for (std::size_t m = 0; m < side; ++m) {
        terms.emplace_back(-inverse_of_limit(place / side * side + m), rest(m * side + place % side));
    }
    return dag.sum_of_products(terms);
}

} // namespace pnx::engine
