#pragma once

#include <algorithm>
#include <vector>

#include "algebra/ring.hpp"
#include "number/order.hpp"

namespace pnx::engine {

struct Node;
class Unexpanded;

/// A handle to the lazy Laurent series scale * node / c^shift. Zero has no node.
struct Series {
    const Node* node = nullptr;
    Order shift = 0;
    Rational scale;
    /// Of an order, beyond the shift, in parts of `whole_order`. It must cancel before anything is evaluated.
    std::int32_t fraction = 0;

    static constexpr std::int32_t whole_order = 2520;

    bool is_zero() const { return node == nullptr; }
    /// If false, no c and no remainder went into it.
    bool has_c() const;
    /// Throws MathError if there is a fraction.
    const Series& in_whole_orders() const;
    /// For the image of the bare node under a linear operation: with this scale and power of c put back.
    Series like_this(const Series& image) const;
    Series scaled(const Rational& factor) const {
        return is_zero() || factor.is_zero() ? Series() : Series{node, shift, scale * factor, fraction};
    }
    /// Divided by c^orders.
    Series shifted(Order orders) const;
    Series operator-() const { return scaled(-1); }

    friend bool operator==(const Series&, const Series&) = default;
};

/// factor * left * right / c^shift. There is no right in a linear term.
struct Summand {
    Rational factor;
    Order shift = 0;
    const Node* left = nullptr;
    const Node* right = nullptr;
    WiringId wiring = 0;

    friend bool operator==(const Summand&, const Summand&) = default;
};

/// A linear map that acts order by order, such as one that replaces symbols. No image has a positive power of c.
class Substitution {
public:
    Substitution() = default;
    Substitution(const Substitution&) = delete;
    Substitution& operator=(const Substitution&) = delete;
    virtual ~Substitution() = default;

    virtual Series apply(const Polynomial& polynomial) = 0;
    /// Gives what apply() would, or nothing if this map needs the polynomial.
    virtual std::optional<Series> apply_unexpanded(Unexpanded& /*coefficient*/) { return std::nullopt; }
    virtual bool has_remainder() const = 0;
    /// Whether an image may have powers of 1/c.
    virtual bool adds_orders() const = 0;
    virtual bool keeps_numbers() const { return true; }
    /// Whether it acts on a product factor by factor, and on a derivative after it.
    virtual bool is_rule() const { return false; }
    /// Whether rules act on its outcome, and not on its operand.
    virtual bool precedes_rules() const { return false; }
    /// Whether a power of this small constant in its operand can give a lower one.
    virtual bool lowers_powers_of(SymbolId /*small*/) const { return false; }
    /// What its images are made of, beside its operand.
    virtual std::vector<Series> sources() const { return {}; }

    // For whatever replaces symbols in its outcome.

    /// Series with the divisors that its images have, beside those of its operand.
    virtual std::vector<Series> foundations() const { return {}; }
    /// False if it may divide by something further, which this replacement makes small.
    virtual bool has_all_divisors_for(Substitution& /*replacement*/) const { return true; }

    // For a substitution that checks the signs which have gone into its operand.

    /// What apply() gives, for a coefficient of this operand.
    virtual Series image_of_order(const Series& /*operand*/, const Polynomial& coefficient) {
        return apply(coefficient);
    }
    virtual bool settles_conditions() const { return false; }
    /// Whether its images no longer rest on this condition of its operand.
    virtual bool has_settled(ConditionId /*id*/) const { return false; }
};

enum class NodeKind : std::uint8_t {
    polynomial, // value; or a zero that only carries `conditions`, with the axes `last`
    sum,        // summands
    derivative, // operands[0], derivatives
    slice,      // the orders `first` to `last` of operands[0]
    partial,    // the derivative of operands[0] by the constant `symbol`
    remainder,  // hidden fields from order 0 on; `first` tells one remainder from another, and `last` is its rank
    weighted,   // operands[0], with each order k times k^exponent; order 0 is dropped
    recursive,  // defined later, in terms of its own lower orders; it starts no earlier than `operands`
    substitute, // operands[0], substitution
    power,      // operands[0], exponent
    function,   // operands[0], function
    inverse,    // entry number `first` of the inverse of the symmetric matrix `operands`
};

/// What identifies a node. Each kind uses the members listed beside it.
struct NodeKey {
    NodeKind kind = NodeKind::polynomial;
    Polynomial value;
    std::vector<Summand> summands;
    std::vector<Series> operands;
    Derivatives derivatives{};
    Order first = 0;
    Order last = 0;
    Rational exponent;
    Function function;
    SymbolId symbol = 0;
    Substitution* substitution = nullptr;
    std::vector<ConditionId> conditions;

    friend bool operator==(const NodeKey&, const NodeKey&) = default;
};

struct Node : NodeKey {
    std::uint32_t id = 0;
    Origin origin = no_origin;
    Axes axes = 0;
    bool has_remainder = false;
    /// If false, no c and no remainder went into it.
    bool has_c = false;
    /// Whether a root or a log went into it, or may come from a rule. If not, no assumed sign bears on it.
    bool has_root = false;
    /// Whether it has a part that is cut at an order or differentiated by a constant. Rules must act inside those.
    bool has_cut = false;
    bool has_rules = false;
    /// The most Laplacians that stand inside each other in it.
    std::uint16_t laplacians = 0;
    /// The length of the longest path to a leaf, and a hash of its form. Unlike the id they do not depend on history.
    std::uint32_t depth = 0;
    std::uint64_t form = 0;

    bool is_root_or_log() const { return !exponent.is_integer() || function.kind == SymbolKind::log; }
    bool is_cut() const { return (kind == NodeKind::slice && last != no_order) || kind == NodeKind::partial; }

    /// The invariant: its children are older, and a sum is sorted, has no zero and starts with the factor 1.
    bool is_canonical() const {
        bool has_older_children = true;
        for_each_child([&](const Node& child) { has_older_children = has_older_children && child.id < id; });
        return has_older_children && (kind == NodeKind::sum) != summands.empty() &&
               (summands.empty() || summands[0].factor.is_one()) &&
               std::ranges::none_of(summands, &Rational::is_zero, &Summand::factor) &&
               std::ranges::is_sorted(summands, {}, [](const Summand& summand) { return summand.left->id; });
    }

    /// Calls visit(node) for each node that this one is made of.
    template <class Visit> void for_each_child(const Visit& visit) const {
        for (const Summand& summand : summands) {
            visit(*summand.left);
            if (summand.right != nullptr) {
                visit(*summand.right);
            }
        }
        for (const Series& operand : operands) {
            if (!operand.is_zero()) {
                visit(*operand.node);
            }
        }
    }
};

inline bool Series::has_c() const {
    return !is_zero() && (shift != 0 || node->has_c);
}

inline Axes axes_of(const Series& series) {
    return series.is_zero() ? 0 : series.node->axes;
}

} // namespace pnx::engine
