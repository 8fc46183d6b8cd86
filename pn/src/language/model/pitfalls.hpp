#pragma once

#include "language/model/scope.hpp"

/// What has one meaning in the language and another on paper or in other systems. It is refused, since a result for
/// the wrong reading would look like any other. Each message gives the spelling of both.
namespace pnx::pn {

void refuse_pitfalls(const Scope& scope, const Statement& statement);
void refuse_pitfalls(const Scope& scope, const Query& query);

/// A metric that is built of other names than its author thinks. At the prompt a metric grows line by line, so this
/// waits until a result is asked for.
void refuse_pitfalls_of_metric(const Scope& scope);

/// The parts of one statement, in which the pitfalls are looked for.
struct Sides {
    /// The slots on the left of a definition or a declaration.
    std::span<const Index> head;
    std::vector<const Expression*> expressions;
};

void refuse_doubtful_labels(const Scope& scope, const Sides& sides);
void refuse_pi_for_the_number(const Scope& scope, const Expression& expression);

/// For a label that is summed over spacetime slots, once up and once down. Many textbooks let a to h run over time too.
void refuse_abstract_label(const Scope& scope, const std::string& label, Origin at);

/// Whether a digit among the directions of a diff may be taken for a count, as in diff(U, x, 2).
bool has_counted_derivative(const Scope& scope, const Expression& expression);

/// Whether it is the name of a coordinate in most charts that are not Cartesian.
bool is_polar_name(std::string_view name);

} // namespace pnx::pn
