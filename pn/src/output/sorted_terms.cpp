#include "output/sorted_terms.hpp"

#include <algorithm>
#include <bit>
#include <mutex>

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

namespace pnx::pn {
namespace {

using engine::Factor;
using engine::Monomial;
using engine::Polynomial;

struct FactorHash {
    std::size_t operator()(const Factor& factor) const {
        return factor.symbol + (static_cast<std::size_t>(factor.exponent) << 32U);
    }
};

constexpr unsigned degree_bits = 6;
constexpr std::size_t fewest_terms_to_share = 8192;

} // namespace

SortedTerms::SortedTerms(engine::Ring& ring, Polynomial polynomial) : polynomial_(std::move(polynomial)) {
    if (!polynomial_.is_zero()) {
        find_powers(ring);
        encode(ring.kernel().workers());
        sort(ring.kernel().workers());
    }
}

void SortedTerms::find_powers(engine::Ring& ring) {
    const std::vector<engine::Block>& blocks = polynomial_.terms().blocks;
    boost::unordered_flat_set<Factor, FactorHash> all;
    std::mutex mutex;
    ring.kernel().workers().for_each(blocks.size(), [&](std::size_t i) {
        boost::unordered_flat_set<Factor, FactorHash> found;
        Polynomial::for_each_term(blocks[i], [&](const Monomial& monomial, const engine::Rational&) {
            found.insert(monomial.begin(), monomial.end());
        });
        const std::lock_guard lock(mutex);
        all.insert(found.begin(), found.end());
    });
    powers_.assign(all.begin(), all.end());
    std::ranges::sort(powers_, [&](const Factor& a, const Factor& b) {
        return a.symbol == b.symbol ? a.exponent > b.exponent : ring.symbols().less(a.symbol, b.symbol);
    });
}

void SortedTerms::encode(engine::Workers& workers) {
    boost::unordered_flat_map<Factor, Code, FactorHash> code_of;
    for (const Factor& power : powers_) {
        code_of.emplace(power, static_cast<Code>(code_of.size()));
    }
    const std::vector<engine::Block>& blocks = polynomial_.terms().blocks;
    std::vector<std::size_t> starts{0};
    for (const engine::Block& block : blocks) {
        starts.push_back(starts.back() + block.size());
    }
    codes_.resize(blocks.size());
    entries_.resize(polynomial_.size());
    const auto code_bits = std::max(1U, static_cast<unsigned>(std::bit_width(powers_.size())));
    workers.for_each(blocks.size(), [&](std::size_t i) {
        // A term never takes more codes than it takes words.
        codes_[i].resize(blocks[i].monomials().size());
        Code* out = codes_[i].data();
        std::uint32_t term = 0;
        Polynomial::for_each_term(blocks[i], [&](const Monomial& monomial, const engine::Rational&) {
            const Code* const start = out;
            *out++ = static_cast<Code>(monomial.size());
            std::uint64_t prefix = 0;
            for (const Factor& factor : monomial) {
                *out++ = code_of.find(factor)->second;
                prefix = std::min<std::uint64_t>(prefix + static_cast<std::uint64_t>(std::abs(factor.exponent)),
                                                 (1U << degree_bits) - 1);
            }
            std::sort(out - monomial.size(), out);
            for (std::size_t k = 0; k < (64 - degree_bits) / code_bits; ++k) {
                prefix = prefix << code_bits | (k < monomial.size() ? start[1 + k] + 1 : 0);
            }
            entries_[starts[i] + term] = {prefix, start, static_cast<std::uint32_t>(i), term};
            ++term;
        });
    });
}

void SortedTerms::sort(engine::Workers& workers) {
    const auto before = [](const Entry& a, const Entry& b) {
        return a.prefix != b.prefix ? a.prefix < b.prefix : std::ranges::lexicographical_compare(a.view(), b.view());
    };
    const std::size_t parts = size() < fewest_terms_to_share ? 1 : std::bit_ceil(workers.threads());
    const auto start = [&](std::size_t part) { return entries_.data() + size() * part / parts; };
    workers.for_each(parts, [&](std::size_t part) { std::sort(start(part), start(part + 1), before); });
    for (std::size_t width = 2; width <= parts; width *= 2) {
        workers.for_each(parts / width, [&](std::size_t i) {
            std::inplace_merge(start(i * width), start(i * width + width / 2), start((i + 1) * width), before);
        });
    }
}

engine::Rational SortedTerms::coefficient(std::size_t term) const {
    const Entry& entry = entries_[term];
    return polynomial_.content() * polynomial_.terms().blocks[entry.block].coefficient(entry.term);
}

} // namespace pnx::pn
