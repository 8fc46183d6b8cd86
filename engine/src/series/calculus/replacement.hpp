#pragma once

#include "series/calculus/calculus.hpp"
#include "series/rewrite/rewriting.hpp"

#include <map>
#include <memory>
#include <optional>
#include <vector>

namespace pnx::engine {

/// Puts series in the place of variables, all at once. Derivatives and lengths follow their field.
class Replacement : public Rewriting {
public:
    /// The new remainder that stands for each unknown of an old one, which may depend on what is replaced.
    using HiddenImages = std::map<Variable, Series>;

    /// With `of_solution` the derivatives of an image are replaced again, which is order reduction. All
    /// approximations to one solution share that table.
    Replacement(Calculus& calculus, std::vector<Assignment> assignments, Origin origin,
                std::shared_ptr<HiddenImages> of_solution = nullptr);

    const std::vector<Assignment>& assignments() const { return assignments_; }
    Series replaced(const Series& series);
    /// A replacement of the same kind, with other assignments.
    Replacement& with(std::vector<Assignment> assignments) const;
    /// The part that replaces the dimension of space, and the rest. Either may be null. The dimension must come last,
    /// since each sum over an index in the other images brings it in again.
    std::pair<Replacement*, Replacement*> split_off_dimension();
    bool replaces_dimension() const { return replaces_dimension_; }
    /// For an approximation to a solution, at which the solver evaluates the equations as they are written.
    void leave_poles_alone() { cancels_poles_ = false; }

    bool has_remainder() const override;
    bool adds_orders() const override;
    bool precedes_rules() const override { return true; }
    bool lowers_powers_of(SymbolId small) const override;
    std::vector<Series> sources() const override;

private:
    bool commutes_with(const Node& node) const override;
    Series around(const Node& node) override;
    bool waits_for(const Node& node) override;
    bool cancels_poles_in(const Node& /*node*/) const override { return cancels_poles_; }
    bool may_grow(const Polynomial& polynomial) override;
    bool is_dimension(const Variable& variable) const;
    void refuse_moved_remainder(const Series& series);
    bool touches(const Node& node) const;
    bool has_small(const Node& node) const;

    std::optional<Series> image_of_variable(SymbolId id) override;
    std::optional<Series> image_of(const Variable& variable);
    std::optional<Series> find_image(const Variable& variable);
    std::optional<Series> image_of_vector(const Space::Length& length);
    Series length_of(const Series& vector);
    std::optional<Series> image_of_graph(Graph graph);

    Calculus& calculus_;
    std::vector<Assignment> assignments_;
    bool is_solution_;
    /// Whether it makes no difference if a coordinate differentiates before or after.
    bool commutes_;
    /// Whether it replaces the dimension of space, which every sum over an index can bring in.
    bool replaces_dimension_ = false;
    bool cancels_poles_ = true;
    Axes replaced_coordinates_ = 0;
    std::shared_ptr<HiddenImages> hidden_images_;
    std::map<Variable, std::optional<Series>> images_;
};

} // namespace pnx::engine
