#pragma once

#include <cstdint>
#include <span>

#include <boost/multiprecision/gmp.hpp>

#include "number/rational.hpp"

namespace pnx::engine {

// Apart from rational.hpp, so that few files pay for compiling Boost.Multiprecision.
using BigInteger = boost::multiprecision::number<boost::multiprecision::gmp_int, boost::multiprecision::et_off>;
using BigFraction = boost::multiprecision::number<boost::multiprecision::gmp_rational, boost::multiprecision::et_off>;

struct BigRational {
    BigFraction value;
};

inline BigInteger to_big_integer(const Rational& integer) {
    return boost::multiprecision::numerator(integer.to_big().value);
}

inline Rational to_rational(const BigInteger& integer) {
    return Rational(BigRational{BigFraction(integer)});
}

/// Two's complement, lowest limb first.
BigInteger read_limbs(std::span<const std::uint64_t> limbs);
void write_limbs(const BigInteger& value, std::span<std::uint64_t> limbs);

std::size_t bit_length(const BigInteger& value);

} // namespace pnx::engine
