#include "ring/ring.hpp"

#include "number/big.hpp"

namespace pnx::engine {
namespace {

[[noreturn]] void needs_atom() {
    throw MathError("this needs a root, quotient or function as a new symbol, which is not supported");
}

Rational exact_root(const Rational& integer, std::int64_t degree) {
    BigInteger root;
    if (integer.sign() < 0 || mpz_root(root.backend().data(), to_big_integer(integer).backend().data(),
                                       static_cast<std::uint64_t>(degree)) == 0) {
        needs_atom();
    }
    return to_rational(root);
}

} // namespace

Polynomial Ring::sum_of_products(std::span<const Product> products) {
    return kernel_.sum_of_products(products);
}

std::size_t Ring::count_terms(std::span<const Product> products) {
    return kernel_.count_terms(products);
}

Polynomial Ring::power(const Polynomial& base, const Rational& exponent) {
    const std::int64_t p = exponent.numerator().to_int64().value_or(0);
    const std::int64_t q = exponent.denominator().to_int64().value_or(0);
    if (base.size() != 1 || p == 0 || q == 0) {
        needs_atom();
    }
    Term term = base.term_list()[0];
    for (Factor& factor : term.monomial) {
        if (factor.exponent % (q % 2 == 0 ? 2 * q : q) != 0) {
            needs_atom();
        }
        factor.exponent /= q;
    }
    const Rational& n = term.coefficient;
    const Rational root = q == 1 ? n : exact_root(n.numerator(), q) / exact_root(n.denominator(), q);
    return Polynomial(pow(term.monomial, p), root.pow(p));
}

Polynomial Ring::apply(const Function& function, const Polynomial& argument) {
    const bool is_log = function.kind == SymbolKind::log;
    if (function.kind == SymbolKind::function || argument.constant() != Rational(is_log ? 1 : 0)) {
        needs_atom();
    }
    const bool is_odd = function.kind == SymbolKind::sin || function.kind == SymbolKind::sinh;
    return is_log || is_odd ? Polynomial() : kernel_.one();
}

} // namespace pnx::engine
