#pragma once

#include <pnx/engine/settings.hpp>

namespace pnx::cli {

/// Without a cap, sets one from what is free for each of so many processes. Fits the heap to the cap.
void choose_memory(Settings& settings, unsigned processes);

} // namespace pnx::cli
