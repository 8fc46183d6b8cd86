#pragma once

#include "tensor/blocks/blocks.hpp"

namespace pnx::pn {

/// Statements of a model in index notation, in an engine of their own: which vectors are written in unit vectors
/// depends on the lengths that a statement uses. Throws MathError if it cannot be done.
class VectorModel {
public:
    struct Inputs {
        Spacetime& components;
        const std::vector<Body>& rules;
        /// In each the left side is the larger.
        const std::vector<Body>& assumptions;
        const Definition* ricci;
        const Settings& settings;
    };

    /// A sum of vectors, as another engine can read it. The position has no object.
    struct Summand {
        Blocks::Place place;
        std::uint32_t time_derivatives;
        Rational coefficient;
        friend bool operator==(const Summand&, const Summand&) = default;
    };
    using Separation = std::vector<Summand>;

    VectorModel(const Inputs& inputs, std::vector<Separation> lengths);

    /// For the left side of the body, minus the right if it has one. It goes on with the `last` model, which knows
    /// many contractions already, if that has the same lengths.
    static std::shared_ptr<VectorModel> make(const Inputs& inputs, const Body& body, bool has_right_side,
                                             std::shared_ptr<VectorModel> last);

    /// Whether there is nothing to gain over components.
    bool is_scalar_algebra() const { return is_scalar_algebra_; }

    engine::Workspace& workspace() { return workspace_; }
    engine::Space& space() { return space_; }
    Blocks& blocks() { return blocks_; }
    /// By all_blocks().
    const std::vector<Series>& series() const { return series_; }
    /// The value of a scalar or a vector before rules act, or zero if it has a c.
    engine::Polynomial without_rules(const Object& object);
    bool has_trace_rules() const { return rules_.has_traces(); }

private:
    void add_rules(const std::vector<Body>& rules);
    void build(const Body& body, bool has_right_side);
    std::vector<Separation> find_lengths();

    const Scope& scope_;
    std::vector<Separation> lengths_;
    bool is_scalar_algebra_ = false;
    /// The count of changes in its engine before any statement.
    std::size_t changes_at_rest_ = 0;
    engine::Workspace workspace_;
    engine::Engine& engine_ = workspace_.engine;
    engine::Space& space_;
    engine::IndexRules rules_{engine_.evaluator, engine_.smalls, engine_.coordinates};
    /// For the left sides of rules.
    Blocks without_rules_;
    Blocks blocks_;
    std::vector<Series> series_;
};

} // namespace pnx::pn
