#pragma once

#include "output/notation/notation.hpp"

namespace pnx::pn {

/// Something that must be true for a result to hold.
struct Condition {
    enum class Kind : std::uint8_t { positive, nonzero };

    engine::Polynomial value;
    Kind kind = Kind::positive;

    /// In the model language, such as "r > 0" or "a != 0".
    std::string text(Notation& notation) const;

    friend bool operator==(const Condition&, const Condition&) = default;
};

/// Such as "r > 0, a != 0", or nothing.
std::string listed(const std::vector<Condition>& conditions, Notation& notation);

} // namespace pnx::pn
