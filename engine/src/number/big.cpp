#include "number/big.hpp"

#include <algorithm>

namespace pnx::engine {
namespace {

void negate(std::span<std::uint64_t> limbs) {
    bool carry = true;
    for (std::uint64_t& limb : limbs) {
        limb = ~limb + static_cast<std::uint64_t>(carry);
        carry = carry && limb == 0;
    }
}

} // namespace

BigInteger read_limbs(std::span<const std::uint64_t> limbs) {
    BigInteger value;
    mpz_import(value.backend().data(), limbs.size(), -1, sizeof(std::uint64_t), 0, 0, limbs.data());
    if (static_cast<std::int64_t>(limbs.back()) < 0) {
        value -= BigInteger(1) << (64 * limbs.size());
    }
    return value;
}

void write_limbs(const BigInteger& value, std::span<std::uint64_t> limbs) {
    std::fill(limbs.begin(), limbs.end(), 0);
    mpz_export(limbs.data(), nullptr, -1, sizeof(std::uint64_t), 0, 0, value.backend().data());
    if (value.sign() < 0) {
        negate(limbs);
    }
}

std::size_t bit_length(const BigInteger& value) {
    return value.is_zero() ? 0 : mpz_sizeinbase(value.backend().data(), 2);
}

} // namespace pnx::engine
