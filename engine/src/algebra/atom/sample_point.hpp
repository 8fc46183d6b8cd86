#pragma once

#include <map>

#include "algebra/atom/numeric.hpp"
#include "number/big.hpp"

namespace pnx::engine {

/// A real number within `error` times the size of `middle` from it: midpoint-radius arithmetic (Johansson, IEEE Trans.
/// Comput. 66, 1281, 2017), with a relative radius.
struct Ball {
    BigReal middle;
    double error = 0;

    /// For a value that may be off by this much. If that hides its sign, the ball is widened to hold zero.
    static Ball around(const BigReal& value, const BigReal& radius);

    BigReal radius() const { return abs(middle) * error; }
    /// 0 unless it is certain.
    int sign() const { return error < 1 ? middle.sign() : 0; }
};

/// The values of all symbols at one point, which follows from the seed and the names of the symbols alone.
class SamplePoint : public NumericEvaluator<Ball> {
public:
    /// Values for some symbols, in the place of those that the seed gives.
    using Moves = std::map<SymbolId, BigReal>;

    SamplePoint(const Atoms& atoms, unsigned seed, bool keeps_signs, Moves moves = {})
        : NumericEvaluator(atoms), seed_(seed), keeps_signs_(keeps_signs), moves_(std::move(moves)) {}

    /// False once something had no real value here, or none that could be bounded.
    bool is_valid() const { return is_valid_; }
    Ball sum(const Polynomial& polynomial) override;
    /// The value that a constant, a coordinate or a field has at the point with this seed.
    BigReal drawn(SymbolId id, unsigned seed) const;

private:
    bool must_be_positive(SymbolId id) const { return keeps_signs_ && atoms().is_taken_as_positive(id); }
    std::uint64_t hash_of(const Symbol& symbol, unsigned seed) const;
    Ball invalid();
    const Ball& power(const Factor& factor);

    Ball pi() override;
    Ball imaginary_unit() override { return invalid(); }
    Ball input(SymbolId id) override;
    Ball root(const Ball& base, std::int64_t degree) override;
    Ball elementary(SymbolKind kind, const Ball& argument) override;

    unsigned seed_;
    bool keeps_signs_;
    Moves moves_;
    bool is_valid_ = true;
    std::map<Factor, Ball> powers_;
};

} // namespace pnx::engine
