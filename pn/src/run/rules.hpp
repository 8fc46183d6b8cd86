#pragma once

#include "run/reporter.hpp"
#include "tensor/spacetime.hpp"

namespace pnx::pn {

/// Hands the rule statements to the engine, component by component, and tells what they imply.
void load_rules(const Program& program, Spacetime& spacetime, engine::Rules& rules, engine::Speller& speller,
                const Reporter& reporter);

} // namespace pnx::pn
