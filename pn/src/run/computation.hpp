#pragma once

#include "output/result.hpp"
#include "tensor/rotation.hpp"

namespace pnx::pn {

/// A result can depend on the metric at higher orders than its own, through powers of c.
inline constexpr Order orders_checked_beyond = 8;

/// A result with the means to get its terms. Only the components that are asked for are computed.
struct Computation : Result {
    /// With all its components, and as yet no series.
    Computation(const Scope& scope, std::string name_pattern, std::vector<std::string> label_names,
                const std::vector<Label>& label_kinds, Order through, bool counts_only);

    /// Cuts the series off in the small constants. If the result is to be whole, it finds the order at which that ends,
    /// and throws MathError if there is none.
    void find_ends(engine::Engine& engine, bool is_whole);

    /// Drops all components but this one.
    void select(const std::vector<int>& index);
    std::vector<std::size_t> all() const;
    /// The signs that its engine has assumed for it so far, and what the solutions in it have divided by.
    std::vector<engine::Polynomial> assumptions() const;
    std::vector<engine::Polynomial> divisors() const;
    /// Those with the declared signs, or what the store says.
    std::vector<Condition> conditions() const;

    /// Gives the series that a component is the expansion of, or zero if that is not at hand.
    Series formula_of(std::size_t component) const { return has_formulas ? series[component] : Series(); }

    std::vector<Series> series;
    /// That of the series, once their ends are found.
    engine::Engine* owner = nullptr;
    /// The places of the solve statements and the theory that it uses. None stands for all.
    std::optional<std::set<Origin>> solutions;
    /// If not, the series only show which components are equal.
    bool has_formulas = true;
    /// Calls the visitor for each of these components in turn.
    using Visitor = std::function<void(std::size_t, const Expansion&)>;
    std::function<void(const std::vector<std::size_t>&, const Visitor&)> expand;
};

/// Expands the wanted components of a result, in order. With a rotation that the result is covariant under,
/// only one component of each orbit is computed.
void expand_components(engine::Workspace& workspace, const Computation& result, const std::vector<std::size_t>& wanted,
                       Rotation* rotation, const Computation::Visitor& visit);

} // namespace pnx::pn
