#pragma once

#include "series/dag/rewriter.hpp"
#include "series/dag/symbol_substitution.hpp"
#include "series/rewrite/regularity.hpp"
#include "text/speller.hpp"

namespace pnx::engine {

/// A value rests on signs that do not hold for what a symbol is replaced by.
class BrokenSign : public MathError {
public:
    BrokenSign(const std::string& cause, std::vector<Polynomial> broken)
        : MathError(cause), positives(std::move(broken)) {}

    /// What was taken as positive, and is negative after the replacement.
    std::vector<Polynomial> positives;
};

/// Replaces symbols throughout a lazy series, for subs, solutions, rules and expansions about a background.
///
/// It passes through a node only where that commutes with it, and no divisor below becomes zero. Otherwise it acts on
/// the computed coefficients of the node. That is right if the signs still hold which went into them, and if the node
/// either ends or keeps the orders at which its divisors start. Anything else is refused.
class Rewriting : public SymbolSubstitution {
public:
    Rewriting(Evaluator& evaluator, SmallConstants& smalls, const CoordinateNames& coordinates);

    Series rewritten(const Series& series) { return rewriter_(series); }
    /// Whether it may act on the series order by order.
    bool is_uniform_for(const Series& series) { return series.is_zero() || regularity_.is_uniform(*series.node); }

    Series image_of_order(const Series& operand, const Polynomial& coefficient) override;
    bool settles_conditions() const override { return true; }
    bool has_settled(ConditionId id) const override;
    std::vector<Series> foundations() const override { return regularity_.divisors_kept(); }

protected:
    /// Whether it makes no difference if the symbols are replaced before the operation of this node or after it.
    virtual bool commutes_with(const Node& node) const = 0;
    /// The image of a node that it commutes with.
    virtual Series through(const Node& node) { return rewriter_.through(node); }
    /// The image of any other node.
    virtual Series around(const Node& node) { return on_coefficients(node); }
    /// Whether the coefficients of a node that ends are better left until they are asked for.
    virtual bool waits_for(const Node& node) = 0;
    /// Whether a divisor that becomes zero below this node may be left to cancel in its coefficients.
    virtual bool cancels_poles_in(const Node& /*node*/) const { return true; }
    /// Whether some derivative of a field in this polynomial may get a positive power of c.
    virtual bool may_grow(const Polynomial& /*polynomial*/) { return false; }

    Series on_coefficients(const Node& node);

    Evaluator& evaluator_;
    SmallConstants& smalls_;
    Ring& ring_;
    /// The place to blame, if there is one.
    Origin origin_ = no_origin;

private:
    friend class Regularity;

    Series image_of_node(const Node& node);
    void refuse_hidden_pole(const Node& sum);
    bool changes(const Polynomial& polynomial);
    /// Throws BrokenSign. Returns the conditions that these turn into.
    ConditionSet carried(const ConditionSet& conditions);

    const CoordinateNames& coordinates_;
    Rewriter rewriter_{dag_, [this](const Node& node) { return image_of_node(node); }};
    Regularity regularity_{*this};
    std::map<ConditionId, ConditionSet> carried_;
    ConditionId conditions_seen_ = 0;
    bool changes_a_condition_ = false;
};

/// A substitution that can be made again for an operand and for limits in which symbols have been replaced.
class Repeatable {
public:
    Repeatable() = default;
    Repeatable(const Repeatable&) = delete;
    Repeatable& operator=(const Repeatable&) = delete;
    virtual ~Repeatable() = default;

    virtual Series repeated(const Series& operand, Rewriting& rewriting) = 0;
};

} // namespace pnx::engine
