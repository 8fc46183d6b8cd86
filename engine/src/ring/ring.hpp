#pragma once

#include "kernel/kernel.hpp"
#include "symbol/symbols.hpp"

namespace pnx::engine {

/// An elementary function, or an unspecified one with its name and primes.
struct Function {
    SymbolKind kind = SymbolKind::exp;
    FieldId name = 0;
    std::int64_t primes = 0;

    friend bool operator==(const Function&, const Function&) = default;
};

/// The coefficients of series: polynomials in symbols that have derivatives and may obey relations.
/// While there are no atoms, several threads may call it at once.
class Ring {
public:
    explicit Ring(unsigned threads = 0) : kernel_(threads) {}

    Kernel& kernel() { return kernel_; }
    Symbols& symbols() { return symbols_; }
    const Symbols& symbols() const { return symbols_; }

    Polynomial sum_of_products(std::span<const Product> products);
    std::size_t count_terms(std::span<const Product> products);
    Polynomial derivative(const Polynomial& polynomial, unsigned axis);
    /// The base must not be zero.
    Polynomial power(const Polynomial& base, const Rational& exponent);
    Polynomial apply(const Function& function, const Polynomial& argument);

private:
    Polynomial derivative(SymbolId symbol, unsigned axis);

    Kernel kernel_;
    Symbols symbols_;
};

} // namespace pnx::engine
