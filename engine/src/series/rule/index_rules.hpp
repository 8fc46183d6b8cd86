#pragma once

#include "series/rewrite/rewriting.hpp"

namespace pnx::engine {

/// Rules for tensors in index notation. Each eliminates a field with some time derivatives and traces, as in
/// diff(y[i],t,t), lap(U) or diff(V[i],i), wherever a vertex of a contraction has at least those.
///
/// It looks for no consequences: the caller knows that there are none.
class IndexRules : public Rewriting {
public:
    IndexRules(Evaluator& evaluator, SmallConstants& smalls, const CoordinateNames& coordinates)
        : Rewriting(evaluator, smalls, coordinates), contractor_(*ring_.contractor()), space_(contractor_.space()) {}

    /// Chooses what the rule with this leading order on its left side eliminates, and returns that term. None if the
    /// left side is not of the kind above.
    std::optional<Term> add_left_side(const Polynomial& leading, Origin origin);
    /// For the last left side. It is asked for when it is needed, since it is built with all the rules. It has the free
    /// indices of the term.
    void set_right_side(std::function<Series()> replacement) { rules_.back().replacement = std::move(replacement); }
    /// Whether two rules are about one field, so that they may have consequences.
    bool overlap() const;
    /// Before the right sides are built.
    void describe_right_sides(bool has_remainder) { has_remainder_ = has_remainder; }

    std::vector<Elimination> eliminations() const;
    bool eliminates(const Polynomial& polynomial);
    /// Whether a sum over indices can make something that is eliminated.
    bool has_traces() const;
    bool is_empty() const { return rules_.empty(); }
    /// Whether a rule acts on this tensor itself.
    bool acts_on(TensorId tensor) const;

    bool has_remainder() const override { return has_remainder_; }
    bool adds_orders() const override { return true; }

private:
    struct Rule {
        /// One vertex, whose edges are its traces and its free indices.
        Graph pattern;
        Origin origin;
        std::function<Series()> replacement;
    };
    /// For each port of the pattern, the port of the vertex that it stands for.
    using Match = std::vector<std::uint8_t>;

    /// A sum over indices can make something that is eliminated.
    bool commutes_with(const Node& node) const override {
        return node.kind >= NodeKind::power ||
               (node.kind == NodeKind::sum && std::ranges::none_of(node.summands, &Summand::wiring));
    }
    bool waits_for(const Node& /*node*/) override { return true; }
    Graph graph_of(SymbolId id);
    std::optional<Match> match(const Rule& rule, const Graph& graph, std::size_t vertex) const;
    std::optional<Series> image_of_variable(SymbolId id) override;
    Series replaced(const Rule& rule, Graph graph, std::size_t vertex, const Match& ports);

    Contractor& contractor_;
    Space& space_;
    std::vector<Rule> rules_;
    bool has_remainder_ = false;
};

} // namespace pnx::engine
