#pragma once

#include <set>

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
    /// Puts its image in the place of each product of powers of these symbols. Throws MathError if the coefficient is
    /// no polynomial in them.
    virtual Series with_powers_replaced(Substitution& substitution, const std::set<SymbolId>& symbols) = 0;
    /// The partial derivative, or the Euler-Lagrange derivative.
    virtual Series derivative(SymbolId variable, bool is_variation) = 0;
};

} // namespace pnx::engine
