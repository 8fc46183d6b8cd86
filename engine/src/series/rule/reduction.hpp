#pragma once

#include "runtime/flat_map.hpp"
#include "series/rewrite/rewriting.hpp"
#include "series/rule/power_rules.hpp"

#include <vector>

namespace pnx::engine {

/// jet -> replacement, in which no rule has been used.
struct SolvedRule {
    SymbolId jet;
    Series replacement;
    /// The rule's place, or for a consequence the places of the rules that it follows from.
    std::vector<Origin> origins;
};

/// Eliminates the jets of a fixed list of rules, with all their derivatives.
class Reduction : public Rewriting {
public:
    Reduction(Evaluator& evaluator, SmallConstants& smalls, const CoordinateNames& coordinates,
              const std::deque<SolvedRule>& rules, std::vector<PowerRule> powers);

    void refuse_implicit_function(const Series& series, SymbolId variable, Origin origin) const {
        powers_.refuse_implicit_function(series, variable, origin);
    }
    /// With the rules for powers used, which products undo.
    Series with_low_powers(const Series& series) { return powers_.reduced(series); }
    /// What one of the rules makes of a derivative of its jet.
    Series derived(const SolvedRule& rule, const Derivatives& more);

    std::vector<Series> sources() const override;
    bool is_rule() const override { return true; }
    bool has_remainder() const override { return has_remainder_; }
    bool adds_orders() const override { return adds_orders_; }

private:
    std::optional<Series> image_of_variable(SymbolId id) override;
    /// Rules act from the leaves up, so that what is divided by, or cut at an order, is already reduced.
    bool commutes_with(const Node& node) const override { return node.substitution == nullptr; }
    Series through(const Node& node) override;
    Series around(const Node& node) override;
    bool waits_for(const Node& /*node*/) override { return true; }
    bool cancels_poles_in(const Node& node) const override { return !node.has_cut; }
    bool has_field_with_rule(const Node& node);
    /// For the right side of a rule, which may lead back to that rule and so cannot be rebuilt from the leaves up.
    Series with_rules_inside_cuts(const Node& node);

    std::map<FieldId, std::vector<SolvedRule>> rules_;
    PowerReduction powers_;
    bool has_remainder_ = false;
    bool adds_orders_ = false;
    FlatMap<const Node*, bool> has_field_with_rule_;
    Rewriter inside_cuts_{dag_, [this](const Node& node) { return with_rules_inside_cuts(node); }};
    /// The rule whose right side that is working on.
    Origin rule_at_hand_ = no_origin;
};

/// How often each coordinate must differentiate a jet to give the other, if that is possible.
std::optional<Derivatives> derivatives_between(const Symbol& jet, const Symbol& other);

} // namespace pnx::engine
