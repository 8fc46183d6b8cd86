#pragma once

#include "output/conditions.hpp"
#include "store/symbol_table.hpp"
#include "tensor/spacetime.hpp"

/// A stored result holds only for the declarations and the signs that it was computed with.
namespace pnx::pn {

StoredNames stored_names(engine::Engine& engine, Spacetime& spacetime);
/// One component of a loaded result, which ends in its remainder.
Series read_stored(engine::Engine& engine, Spacetime& spacetime, const Object& object, const Indices& indices);
/// A sentence on the assumptions, if there are any.
std::optional<std::string> caveat_of(const Manifest& manifest);

/// Throws MathError if the result has a coordinate or a field that this model declares in another way.
void check_agreement(const LoadedResult& load, const Scope& scope, Sources& sources);

/// The conditions under which a stored result holds.
std::vector<Condition> conditions_of(const Manifest& manifest, engine::Engine& engine, Sources& sources);
/// Makes the signs of a stored result hold in this run too. Throws MathError if it has assumed the opposite.
void adopt_signs(const Manifest& manifest, engine::Engine& engine, Sources& sources);

/// The declarations of a stored model alone. They are all that its terms need, and unlike its formulas they mean the
/// same in every release.
std::string declarations_of(const std::string& model);

} // namespace pnx::pn
