#pragma once

#include "poly/polynomial.hpp"

namespace pnx::engine {

/// What a symbol becomes: another one, or minus it.
struct Relabelling {
    SymbolId symbol = 0;
    bool is_negated = false;
};

/// `images` is by symbol, and must take different symbols of the block to different ones.
Block relabelled(const Block& block, std::span<const Relabelling> images, Arena* arena);

} // namespace pnx::engine
