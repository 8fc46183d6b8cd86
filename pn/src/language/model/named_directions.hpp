#pragma once

#include "language/model/analysis.hpp"

namespace pnx::pn {

/// Decides, for one statement, whether M in diff(e, M) is an index label or the scalar of that name.
class NamedDirections {
public:
    /// Thrown when a name that has been read as a label turns out to be a constant. The analysis starts again.
    struct Reconsidered {};

    /// `head` has the slots on the left of a definition.
    NamedDirections(const Scope& scope, const DependenceTest& depends, std::span<const Index> head,
                    std::initializer_list<const Expression*> sides);

    /// The constant that differentiates `inner` here, or none for a label or a component.
    const Object* constant_for(const Index& direction, const Formula& inner, std::size_t labels);
    /// Once the whole statement is read: throws for the name of a scalar that has been taken as a label.
    void refuse_doubtful_labels() const;

private:
    const Scope& scope_;
    const DependenceTest& depends_;
    /// The labels that stand in a slot or as the direction of nabla.
    std::set<std::string> in_slots_;
    std::map<std::string, Origin> read_as_labels_;
    std::set<std::string> read_as_constants_;
};

} // namespace pnx::pn
