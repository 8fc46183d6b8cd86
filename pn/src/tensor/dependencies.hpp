#pragma once

#include "tensor/spacetime.hpp"

/// What follows from which objects a definition uses.
namespace pnx::pn {

/// Finds the errors in the model's own definitions, whether they are used or not.
void check_definitions(Spacetime& spacetime);

/// The catalogue's claims of symmetry hold for its own formulas, not for what a model puts in their place.
bool keeps_symmetries(Spacetime& spacetime, const Object& object);

/// What a statement is made of, through all definitions and solutions.
struct Ingredients {
    /// The two parts of the groundwork that have no place in the model.
    static constexpr Origin inverse_metric = UINT32_MAX - 1;
    static constexpr Origin theory = UINT32_MAX - 2;

    std::set<const Object*> objects;
    /// In the order in which they are written.
    std::vector<const Solve*> solves;
    /// What many statements share: those two, and the places of the solve statements.
    std::set<Origin> groundwork;
};

Ingredients ingredients_of(Spacetime& spacetime, const Body& body);

/// Whether a formula leads to this name, through any definitions or through the metric.
bool mentions(const Scope& scope, const Formula& formula, const Object& name);

} // namespace pnx::pn
