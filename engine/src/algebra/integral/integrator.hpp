#pragma once

#include "algebra/integral/univariate.hpp"

#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace pnx::engine {

/// Thrown for a term that has none of the forms that Integrator knows.
class UnknownIntegral : public MathError {
public:
    explicit UnknownIntegral(Polynomial integrand = {})
        : MathError("pnx does not know this integral"), term(std::move(integrand)) {}
    Polynomial term;
};

/// The zeros of the term cannot be listed, so it is not known where the integral must be split.
class UnknownZeros : public UnknownIntegral {
public:
    using UnknownIntegral::UnknownIntegral;
};

/// Antiderivatives by a constant or a coordinate. Each is checked by differentiation.
///
/// Rational functions, and those of one root of a quadratic, go by Hermite reduction (Bronstein, Symbolic
/// Integration I, Springer 2005, chapter 2) in algebraic.cpp. Sines and exponentials become a Fourier sum in waves.cpp.
/// Logs and inverse angles go by parts.
class Integrator {
public:
    Integrator(Ring& ring, SymbolId variable)
        : ring_(ring), variable_(variable), x_(ring, Polynomial::of_symbol(variable)) {}

    Ring& ring() const { return ring_; }
    SymbolId variable() const { return variable_; }

    /// Each log of the variable in it stands for that of the absolute value.
    Polynomial antiderivative(const Polynomial& integrand);

    bool depends(SymbolId id) const;
    bool depends(const Polynomial& polynomial) const;
    /// The terms, by the product of their factors that depend on the variable.
    std::map<Monomial, Polynomial> by_dependence(const Polynomial& polynomial) const;
    /// The real points at which a divisor, a root or a log in it is zero, as far as those are polynomials.
    std::vector<Element> singular_points(const Polynomial& polynomial);
    /// The real zeros of a polynomial in the variable and its inverse. None for anything else, or if it cannot be
    /// factored.
    std::optional<std::vector<Element>> roots_of(const Polynomial& polynomial);
    /// A - B*sqrt(Q) for A + B*sqrt(Q), if the sum has such a root of the variable.
    std::optional<Polynomial> conjugate_of(const Polynomial& sum);

private:
    /// numerator * x^shift
    struct Laurent {
        Univariate numerator;
        std::int64_t shift;
    };
    class Hermite;

    Element of_monomial(const Monomial& monomial);
    Element find(const Monomial& monomial);
    Element by_parts(const Monomial& monomial, const Factor& logarithm);
    Element of_algebraic(const Monomial& monomial);
    Element of_waves(const Monomial& monomial);
    std::optional<Polynomial> rationalised(const Monomial& monomial);

    std::optional<Laurent> as_laurent(const Polynomial& polynomial);
    Element slope(const Polynomial& polynomial) { return {ring_, ring_.partial(polynomial, variable_)}; }
    Element log_of_size(const Element& argument);

    Ring& ring_;
    SymbolId variable_;
    Element x_;
    std::map<Monomial, Element> known_;
    int depth_ = 0;
};

} // namespace pnx::engine
