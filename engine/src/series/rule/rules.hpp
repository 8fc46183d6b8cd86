#pragma once

#include <algorithm>
#include <functional>

#include "series/evaluator.hpp"
#include "series/rule/reduction.hpp"

namespace pnx::engine {

/// The rules make something zero that cannot be turned into a further rule.
class UnsolvedCondition : public MathError {
public:
    UnsolvedCondition(Polynomial value, std::vector<Origin> rules)
        : MathError("these rules have a consequence that cannot be made a rule", std::move(rules)),
          zero(std::move(value)) {}

    Polynomial zero;
};

/// Equations that hold everywhere, each solved for its highest derivative. They are completed as in the theory of
/// Riquier and Janet: where two rules meet in a common derivative, the integrability condition becomes a rule too.
/// Every result then has a normal form, in which no eliminated derivative is left.
class Rules {
public:
    /// Gets a new rule, and the leading order of its right side.
    using Announce = std::function<void(const SolvedRule&, const Polynomial&)>;

    Rules(Evaluator& evaluator, SmallConstants& smalls, const CoordinateNames& coordinates)
        : evaluator_(evaluator), dag_(evaluator.dag()), smalls_(smalls), coordinates_(coordinates) {}

    /// Before the sides of any rule are built.
    void begin() { is_complete_ = false; }
    void add(const Series& left, const Series& right, Origin origin);
    /// After the last add(): refuses circles, and adds the consequences of rules that overlap.
    void complete(const Announce& announce);

    bool is_empty() const { return rules_.empty() && powers_.empty(); }
    const std::vector<PowerRule>& powers() const { return powers_; }
    /// The derivatives that the rules are solved for.
    std::set<SymbolId> eliminated() const {
        std::set<SymbolId> jets;
        std::ranges::for_each(rules_, [&](const SolvedRule& rule) { jets.insert(rule.jet); });
        std::ranges::for_each(powers_, [&](const PowerRule& rule) { jets.insert(rule.jet); });
        return jets;
    }
    /// Whether the search for a consequence has given up somewhere.
    bool may_lack_consequences() const { return !unproven_.empty(); }
    /// Why a reduced polynomial that is not 0 may be zero all the same under the rules, or nothing.
    std::string doubt_about(const Polynomial& polynomial) const;
    /// Throws MathError if the series has a symbol which a rule for its power makes a function of this variable.
    void refuse_implicit_function(const Series& series, SymbolId variable, Origin origin) {
        if (!powers_.empty()) {
            reduction().refuse_implicit_function(series, variable, origin);
        }
    }
    /// None before the rules are complete.
    std::vector<Elimination> eliminations() const;
    /// False between begin() and the end of complete().
    bool is_complete() const { return is_complete_; }
    /// Without the rules for powers.
    Series eliminated_in(const Series& series) { return is_empty() ? series : reduction().rewritten(series); }
    Series reduced(const Series& series) {
        return is_empty() ? series : reduction().with_low_powers(reduction().rewritten(series));
    }

private:
    /// Something that the rules make zero, in two ways that may differ.
    struct Condition {
        std::function<Series()> difference;
        std::vector<Origin> origins;
    };
    enum class Outcome : std::uint8_t { known, solved, unsolved };

    Reduction& reduction();
    void insert(SolvedRule rule);
    void add_power(const Factor& power, const Series& change, Origin origin);
    void check_powers();
    Outcome examine(const Condition& condition, const Announce& announce);
    std::optional<SymbolId> solvable_jet(const Polynomial& polynomial) const;
    bool is_field(SymbolId id) const;
    bool is_lower(SymbolId a, SymbolId b) const;

    Evaluator& evaluator_;
    Dag& dag_;
    SmallConstants& smalls_;
    const CoordinateNames& coordinates_;
    std::deque<SolvedRule> rules_;
    std::vector<PowerRule> powers_;
    std::map<FieldId, std::vector<const SolvedRule*>> rules_by_field_;
    std::deque<Condition> open_;
    /// One for each state of the list, since nodes point to them.
    std::deque<Reduction> reductions_;
    /// The fields of each condition that is zero as far as it has been searched, with the order at which that gave up.
    std::map<FieldId, Order> unproven_;
    bool is_current_ = false;
    bool is_complete_ = true;
};

} // namespace pnx::engine
