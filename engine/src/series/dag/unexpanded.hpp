#pragma once

#include "series/dag/node.hpp"

namespace pnx::engine {

/// A coefficient that is not multiplied out, since numerical code needs it as it was typed. A Substitution that is one
/// of these operations can act on it as it stands.
class Unexpanded {
public:
    Unexpanded() = default;
    Unexpanded(const Unexpanded&) = delete;
    Unexpanded& operator=(const Unexpanded&) = delete;
    virtual ~Unexpanded() = default;

    virtual void multiply(const Factor& factor) = 0;
    virtual Series unchanged() = 0;
    /// Puts the image of each symbol in its place.
    virtual Series with_symbols_replaced(Substitution& substitution) = 0;
    /// The partial derivative, or the Euler-Lagrange derivative.
    virtual Series derivative(SymbolId variable, bool is_variation) = 0;
};

} // namespace pnx::engine
