#pragma once

#include <optional>

#include "algebra/atom/atoms.hpp"

/// The one sampler. It evaluates to 200 digits with a bound on the error, at fixed points, in the manner of Schwartz
/// and Zippel. So it can show that something is not zero, or has a sign somewhere. It never shows that anything is
/// zero. A `domain` lists what must be positive at the points.
namespace pnx::engine {

struct Samples {
    /// The points at which the value is too small to be told from zero.
    unsigned zero = 0;
    /// The points at which it is certainly not zero.
    unsigned not_zero = 0;
};

/// At up to `count` points. There may be none, if the domain is hard to find.
Samples sample(const Atoms& atoms, const Polynomial& polynomial, unsigned count,
               std::span<const Polynomial> domain = {});

/// Whether all the polynomials are positive at one of the sample points. Those obey the signs that symbols have been
/// given, unless `keeps_signs` is false.
bool can_be_positive(const Atoms& atoms, std::span<const Polynomial> polynomials, bool keeps_signs = true);

/// The signs of the polynomials, at each of many points. All symbols are positive there, unless the domain forbids it.
/// A sign that is not certain is 0.
std::vector<std::vector<int>> sample_signs(const Atoms& atoms, std::span<const Polynomial> polynomials,
                                           std::span<const Polynomial> domain = {});

/// The values of the polynomials at one point, or none if no point is found.
std::optional<std::vector<double>> sample_values(const Atoms& atoms, std::span<const Polynomial> polynomials,
                                                 std::span<const Polynomial> domain = {});

/// For a polynomial without variables. It is 0 if the error bound leaves the sign open.
int sign_of_number(const Atoms& atoms, const Polynomial& number);

} // namespace pnx::engine
