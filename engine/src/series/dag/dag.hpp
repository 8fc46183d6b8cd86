#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "runtime/deep_stack.hpp"
#include "series/dag/node.hpp"

namespace pnx::engine {

/// Owns all nodes and interns them, so that equal expressions are computed once: hash-consing (Filliatre and Conchon,
/// ACM Workshop on ML, 2006). Building computes nothing.
class Dag {
public:
    using Pair = std::pair<Series, Series>;

    explicit Dag(Ring& ring);

    Ring& ring() { return ring_; }
    std::size_t size() const { return nodes_.size(); }

    Series number(const Rational& value) const { return Series{one_, 0, 1}.scaled(value); }
    /// The value of a series that was built as a plain number.
    std::optional<Rational> as_number(const Series& series) const;
    /// Whether it was built as a number times a power of c.
    bool is_monomial_in_c(const Series& series) const { return series.node == one_; }

    Series polynomial(const Polynomial& value);
    Series symbol(SymbolId id) { return polynomial(Polynomial::of_symbol(id)); }
    /// A zero to add to a value that was computed under these conditions, so that it carries them. It has the axes of
    /// what the value was computed from, since a derivative along them may be zero only under the conditions.
    Series condition_mark(const ConditionSet& conditions, Axes axes = 0);
    /// O(1), different from every other.
    Series remainder(Origin origin, Axes axes = all_axes, std::size_t rank = 0);
    /// A series that define() gives a value, in which it may stand itself, times a positive power of 1/c. It starts no
    /// earlier than the first of `sources`, and is made of no more than those and `others`.
    Series recursive(std::vector<Series> sources, const std::vector<Series>& others);
    void define(const Series& recursive, const Series& value) { definitions_[recursive.node] = value; }
    const Series& definition(const Node& recursive) const { return definitions_.at(&recursive); }
    /// Order k times k or, for the exponent -1, over k. So these are -c d/dc and its inverse.
    Series weighted(const Series& series, int exponent);

    /// With a wiring for each product, if they are of tensors in index notation.
    Series sum_of_products(std::span<const Pair> products, std::span<const WiringId> wirings = {});
    Series sum(std::span<const Series> terms);
    Series add(const Series& a, const Series& b) { return sum(std::array{a, b}); }
    Series multiply(const Series& a, const Series& b) { return sum_of_products(std::array{Pair{a, b}}); }
    Series power(const Series& base, const Rational& exponent, Origin origin = no_origin);
    /// By repeated squaring, with no check of its size.
    Series whole_power(const Series& base, std::int64_t exponent);
    Series apply(const Function& function, const Series& argument, Origin origin = no_origin);

    /// The derivative of a function by its argument.
    Series outer_derivative(const Function& function, const Series& argument, Origin origin);
    Series derivative(const Series& series, unsigned axis);
    Series derivative(Series series, const Derivatives& derivatives);
    /// By a constant.
    Series partial(const Series& series, SymbolId constant, Origin origin = no_origin);
    /// Only the orders from `first` to `last`.
    Series slice(const Series& series, Order first, Order last);
    Series substitute(const Series& series, Substitution& substitution, Origin origin = no_origin);
    /// The operation of this node on the images of its operands. A node with no operands, or with rules, stays.
    Series with_operands(const Node& node, const std::function<Series(const Series&)>& image_of);
    /// The entries of the inverse of a symmetric matrix, row by row like the matrix itself.
    std::vector<Series> inverse(const std::vector<Series>& matrix, Origin origin = no_origin);

private:
    Series intern(NodeKey key, Origin origin = no_origin, Axes axes = 0);

    Series positive_power(const Series& base, std::int64_t exponent, Origin origin);

    Ring& ring_;
    std::deque<Node> nodes_;
    std::unordered_multimap<std::uint64_t, const Node*> index_;
    /// The base and the exponent of each node that power() has made for a positive whole exponent.
    std::unordered_map<const Node*, std::pair<Series, std::int64_t>> whole_powers_;
    std::unordered_map<const Node*, Series> definitions_;
    const Node* one_;
    DeepStack stack_;
};

/// Visits each node that a series is made of, once.
void for_each_node(const Series& series, const std::function<void(const Node&)>& visit);

/// The constants, coordinates and fields that a series was built from, also inside roots and functions.
std::set<SymbolId> variables_of(const Symbols& symbols, const Series& series);

} // namespace pnx::engine
