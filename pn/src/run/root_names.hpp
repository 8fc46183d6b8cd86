#pragma once

#include "output/notation/shorthand.hpp"
#include "tensor/spacetime.hpp"

namespace pnx::pn {

/// Those of the model's scalars without c that are `wanted`, by which roots and denominators can be printed. The name
/// that is `shown` is left out, since "r = r" says nothing.
std::vector<Shorthand::Name> root_names(Spacetime& spacetime, engine::Engine& engine, const std::string& shown,
                                        const std::function<bool(const Object&)>& is_wanted);

} // namespace pnx::pn
