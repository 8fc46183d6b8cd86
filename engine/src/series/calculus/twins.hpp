#pragma once

#include "series/calculus/replacement.hpp"

namespace pnx::engine {

/// For computing something again when a replacement has broken a sign that went into it. Each replaced field gets a
/// twin, which is a new symbol that has the signs of the image. The expression is then built in the twins, and those
/// are replaced.
class Twins {
public:
    /// Each of the `negatives` is a polynomial in the original symbols that is negative after the replacement.
    Twins(Calculus& calculus, const Replacement& original, const std::vector<Polynomial>& negatives);

    /// The twin of a constant, a coordinate or a field, or none.
    std::optional<Series> of(const Series& symbol) const;
    /// It replaces the twins and the originals alike.
    Replacement& replacement() const { return *replacement_; }
    Polynomial in_originals(const Polynomial& polynomial) const { return exchanged(polynomial, originals_); }

private:
    /// From a field to the symbol of another one.
    using Partners = std::map<FieldId, SymbolId>;

    std::optional<SymbolId> partner_of(SymbolId id, const Partners& partners) const;
    Polynomial exchanged(const Polynomial& polynomial, const Partners& partners) const;

    Dag& dag_;
    Partners twins_;
    Partners originals_;
    Replacement* replacement_;
};

} // namespace pnx::engine
