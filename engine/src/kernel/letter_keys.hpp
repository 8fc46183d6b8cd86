#pragma once

#include <cstring>

#include "poly/encoding.hpp"

namespace pnx::engine {

/// Monomials as 16 sorted letters in two vector registers, for many symbols at low degree. A product
/// is a merge, so its degree must be at most 16 and no symbol may meet its own inverse.
/// The vectors have 128 bits, which every x86-64 and 64-bit ARM processor has.
class LetterKeys {
    using Lanes = std::int16_t __attribute__((vector_size(16)));
    using UnsignedLanes = std::uint16_t __attribute__((vector_size(16)));
    using Pairs = std::uint32_t __attribute__((vector_size(16)));
    using Halves = std::uint64_t __attribute__((vector_size(16)));

public:
    /// The top bit of each letter is flipped, because x86-64 only promises a signed minimum.
    struct Key {
        Lanes low;
        Lanes high;
    };
    struct Pool {
        void clear() {}
    };

    static const encoding::Word* load(const encoding::Word* in, Key& key, std::uint32_t& hash, Pool& /*pool*/) {
        const auto count = static_cast<std::int16_t>(*in++);
        std::memcpy(&key, in, sizeof key);
        key.low |= Lanes{0, 1, 2, 3, 4, 5, 6, 7} >= count;
        key.high |= Lanes{8, 9, 10, 11, 12, 13, 14, 15} >= count;
        const Pairs sums = lane_hashes(key.low) + lane_hashes(key.high);
        hash = sums[0] + sums[1] + sums[2] + sums[3];
        key = {key.low ^ flip, key.high ^ flip};
        return in + count;
    }

    /// A bitonic merge wants one operand in falling order.
    static Key as_row(const Key& key) { return {reversed(key.high), reversed(key.low)}; }

    static Key multiply(const Key& row, const Key& column, Pool& /*pool*/) {
        const Key bitonic{smaller(row.low, column.low), smaller(row.high, column.high)};
        return exchange(exchange(exchange(exchange(bitonic))));
    }

    static void keep(const Key& /*key*/, Pool& /*pool*/) {}

    static bool equal(const Key& a, const Key& b) {
        const auto difference = reinterpret_cast<Halves>((a.low ^ b.low) | (a.high ^ b.high));
        return (difference[0] | difference[1]) == 0;
    }

    static std::size_t most_words(const Key& /*key*/) { return 1 + encoding::most_letters; }

    static encoding::Word* store(const Key& key, encoding::Word* out, encoding::Shape& shape) {
        const Key letters{key.low ^ flip, key.high ^ flip};
        const Lanes low_used = letters.low != -1;
        const Lanes high_used = letters.high != -1;
        const auto used = reinterpret_cast<Halves>(-(low_used + high_used));
        const auto count = static_cast<unsigned>(((used[0] + used[1]) * 0x0001000100010001ULL) >> 48U);
        const auto odd = reinterpret_cast<Halves>(((letters.low & low_used) | (letters.high & high_used)) & 1);
        shape.include({count, (odd[0] | odd[1]) != 0});
        *out++ = static_cast<encoding::Word>(count);
        std::memcpy(out, &letters, sizeof letters);
        return out + count;
    }

private:
    static constexpr std::int16_t flip = INT16_MIN;

    static Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
    static Lanes larger(Lanes a, Lanes b) { return a < b ? b : a; }
    static Lanes reversed(Lanes a) { return Lanes{a[7], a[6], a[5], a[4], a[3], a[2], a[1], a[0]}; }

    static Key exchange(const Key& key) {
        const Lanes a = smaller(key.low, key.high);
        const Lanes b = larger(key.low, key.high);
        return {__builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11),
                __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15)};
    }

    /// Their sum is additive, since an unused lane gives 0.
    static Pairs lane_hashes(Lanes letters) {
        UnsignedLanes x = (reinterpret_cast<UnsignedLanes>(letters) + 1) * 0x88B5;
        x = (x ^ (x >> 7)) * 0xDB2D;
        x ^= x >> 9;
        UnsignedLanes y = x * 0x2993;
        y = (y ^ (y >> 8)) * 0xE877;
        const auto low = reinterpret_cast<Pairs>(x);
        const auto high = reinterpret_cast<Pairs>(y ^ (y >> 7));
        return (low & 0xFFFFU) + (low >> 16U) + (high << 16U) + (high & 0xFFFF0000U);
    }
};

} // namespace pnx::engine
