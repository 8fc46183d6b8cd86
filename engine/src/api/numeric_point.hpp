#pragma once

#include <map>
#include <numbers>

#include "algebra/atom/numeric.hpp"
#include "series/expansion.hpp"
#include "text/speller.hpp"

namespace pnx::engine {

/// What a numerical value needs, in canonical order: fields and their derivatives, constants, coordinates, and the
/// values of unspecified functions.
std::vector<SymbolId> inputs_of(Ring& ring, std::span<const Polynomial> polynomials);

/// Numbers for c and for the inputs, by their spelling. It computes in long double, because in SI units a power of a
/// mass passes the range of a double long before the whole term does.
class NumericPoint : NumericEvaluator<long double> {
public:
    NumericPoint(Ring& ring, Speller& speller, const std::map<std::string, double>& values);

    /// Adds up these parts of the series, as accurately as its formulas allow. Throws InputError if a number is
    /// missing.
    double total(Evaluator& evaluator, const Series& series, const std::vector<Expansion::Part>& parts);
    /// sqrt(x^2) has become x, so the terms are only right where all is positive that was taken to be.
    void check_signs(const Series& series);

private:
    using Real = long double;

    Real given(const std::string& name) const;
    Real sum(const Polynomial& polynomial) override;
    Real input(SymbolId id) override { return given(speller_.name(id)); }
    Real pi() override { return std::numbers::pi_v<Real>; }
    Real root(const Real& base, std::int64_t degree) override { return std::pow(base, 1 / static_cast<Real>(degree)); }
    Real elementary(SymbolKind kind, const Real& argument) override { return elementary_value(kind, argument); }

    Ring& ring_;
    Speller& speller_;
    std::map<std::string, double> given_;
};

} // namespace pnx::engine
