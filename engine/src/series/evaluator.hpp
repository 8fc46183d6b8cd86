#pragma once

#include <deque>
#include <optional>
#include <unordered_set>

#include <boost/container/flat_map.hpp>

#include "runtime/deep_stack.hpp"
#include "series/cell.hpp"
#include "series/dag/dag.hpp"
#include "series/leading_term.hpp"

namespace pnx::engine {

/// Lazy power series (van der Hoeven, J. Symb. Comput. 34, 479, 2002): turns "coefficient k of this node" into
/// cells, and asks the operands for just the coefficients that k needs.
class Evaluator {
public:
    explicit Evaluator(Dag& dag) : dag_(dag), ring_(dag.ring()) {}

    Dag& dag() { return dag_; }

    Bounds bounds(const Series& series);
    /// Computes small cells at once, since knowing the zeros saves planning their partners.
    Coefficient plan(const Series& series, Order order);
    Polynomial value(const Coefficient& coefficient);
    Polynomial coefficient(const Series& series, Order order) { return value(plan(series, order)); }

    /// Whether its coefficients have atoms, as far as that shows before rules act. A cell knows it for certain.
    bool has_atoms(const Series& series);
    /// Notes that what stands under its roots and in its logs is positive. Call it before anything else is asked of the
    /// series, so that no sign is assumed for one root which another one rules out.
    void note_domain(std::span<const Series> series);
    LeadingTerm leading_term(const Series& series, Effort effort = Effort::thorough);
    /// The first order that is not zero, or none if the series is zero. Throws MathError if that stays unknown.
    std::optional<Order> leading_order(const Series& series, Origin origin) {
        return leading_term(series).certain_order(origin);
    }
    /// Whether it has no positive power of c.
    bool stays_finite(const Series& series);

    /// The signs that have gone into what has been computed of these.
    ConditionSet conditions_of(std::span<const Series> series);
    ConditionSet conditions_of(const Series& series) { return conditions_of({&series, 1}); }
    /// For a value that was computed outside the nodes. It then carries all conditions that are in use, and those of
    /// its sources.
    Series marked(const Series& value, std::span<const Series> sources = {});

    /// That of its first term, as abs(a)/a.
    Series sign(const Series& series, Origin origin);
    bool has_imaginary_unit(const Series& series);

private:
    struct State {
        std::optional<Bounds> bounds;
        /// No value marks an order that is being planned.
        boost::container::flat_map<Order, std::optional<Coefficient>> coefficients;
        /// Of an inverse, its formula. Of a power, the base over its leading term. Of a function, its derivative.
        Series helper;
        /// Of a substitution, the image of each order of its operand.
        boost::container::flat_map<Order, Series> images;
        Coefficient leading;
        /// The signs that its leading term has used.
        std::vector<ConditionId> conditions;
        /// Which of the first 64 orders were found to be zero.
        std::uint64_t zeros = 0;
        /// How many roots and logs stand inside each other in it, once note_domain() has seen it.
        std::optional<unsigned> root_depth;
        std::optional<bool> has_atoms;
        bool is_being_bounded = false;

        /// A short cut for orders that were planned without a gap. Null says nothing.
        const Coefficient* planned(Order order) const {
            const auto place =
                coefficients.empty() ? 0 : static_cast<std::uint64_t>(order - coefficients.begin()->first);
            const auto entry = place < coefficients.size() ? coefficients.nth(place) : coefficients.end();
            return entry != coefficients.end() && entry->first == order && entry->second ? &*entry->second : nullptr;
        }
    };

    /// D F' = N F. There is none if D is zero.
    struct Recurrence {
        Series numerator;
        Series denominator;
    };
    static constexpr Order longest_recurrence = 16;

    State& state(const Node& node) { return node.id < index_.size() ? *index_[node.id] : add_states(node); }
    State& add_states(const Node& node);

    Bounds bounds(const Node& node) {
        const std::optional<Bounds>& known = state(node).bounds;
        return known ? *known : record_bounds(node);
    }
    Bounds record_bounds(const Node& node);
    Bounds find_bounds(const Node& node);
    Bounds bound_sum(const Node& node);
    Bounds bound_power(const Node& node);
    Bounds bound_whole_power(const Node& node, std::int64_t exponent);
    unsigned find_roots(const Node& node, std::vector<const Node*>& roots);
    Bounds bound_function(const Node& node);
    std::optional<Polynomial> log_by_factors(const Series& argument);
    Bounds bound_inverse(const Node& node);
    void add_conditions(const Series& series, ConditionSet& found, std::unordered_set<const Node*>& seen);
    std::optional<std::vector<Series>> invert_limit(const Node& node);

    Coefficient plan(const Node& node, Order order);
    Coefficient find_plan(const Node& node, Order order);
    std::size_t most_steps(const Node& node, Order order);
    Coefficient plan_sum(const Node& node, Order order);
    std::optional<Coefficient> plan_by_recurrence(const Node& node, Order order);
    bool add_to_recurrence(const Node& node, Recurrence& recurrence, int depth);
    Coefficient plan_derivative(const Node& node, Order order);
    Coefficient plan_power(const Node& node, Order order);
    Coefficient plan_function(const Node& node, Order order);
    Coefficient plan_substitute(const Node& node, Order order);
    [[noreturn]] void report_circle(const Node& node) const;

    /// It may be zero without showing it: see Ring::after_step().
    Polynomial unsimplified(const Coefficient& coefficient);
    Coefficient known(Polynomial value, bool may_have_atoms = true);
    Coefficient add_cell(std::vector<Step> steps, std::optional<unsigned> axis = std::nullopt);
    static void add_step(std::vector<Step>& steps, const Rational& factor, const Coefficient& a, const Coefficient& b,
                         WiringId wiring = 0);

    Dag& dag_;
    Ring& ring_;
    std::deque<State> states_;
    std::vector<State*> index_;
    std::deque<Cell> cells_;
    std::unordered_map<const Node*, Recurrence> recurrences_;
    std::vector<const Node*> planning_;
    std::size_t steps_since_check_ = 0;
    DeepStack stack_;
};

} // namespace pnx::engine
