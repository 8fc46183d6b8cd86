#include "kernel/kernel.hpp"

#include <algorithm>
#include <bit>
#include <bitset>

#include <boost/unordered/unordered_flat_map.hpp>

#include "kernel/packed_keys.hpp"

namespace pnx::engine {
namespace {

Width width_for(const Job& job) {
    std::size_t input_bits = 0;
    std::size_t product_bits = 0;
    for (const Job::Pair& pair : job.pairs) {
        const std::size_t row_bits = pair.multiplier.bits() + pair.rows->terms().bits;
        const std::size_t column_bits = job.columns[pair.columns]->terms().bits;
        input_bits = std::max({input_bits, row_bits, column_bits});
        product_bits = std::max(product_bits, row_bits + column_bits);
    }
    const std::size_t sum_bits = product_bits + std::bit_width(job.products);
    if (sum_bits <= 63) {
        return Width::word;
    }
    return input_bits <= 63 && sum_bits <= 127 ? Width::double_word : Width::big;
}

Job make_job(std::span<const Product> products, Arena& arena, Workers& workers) {
    Job job;
    job.arena = &arena;
    job.workers = &workers;
    boost::unordered_flat_map<const Polynomial::Terms*, std::size_t> places;
    for (const auto& [factor, left, right] : products) {
        const Rational multiplier = factor * left.content() * right.content();
        if (multiplier.is_zero()) {
            continue;
        }
        const Polynomial& rows = left.size() <= right.size() ? left : right;
        const Polynomial& columns = left.size() <= right.size() ? right : left;
        const auto [place, is_new] = places.try_emplace(&columns.terms(), job.columns.size());
        if (is_new) {
            job.columns.push_back(&columns);
        }
        job.pairs.push_back({multiplier, &rows, place->second});
        job.content = gcd(job.content, multiplier);
        job.rows += rows.size();
        job.products += rows.size() * columns.size();
    }
    for (Job::Pair& pair : job.pairs) {
        pair.multiplier = pair.multiplier / job.content;
    }
    job.width = width_for(job);
    return job;
}

/// Whether a symbol and its inverse both occur. All terms must be in letters.
bool may_cancel(const Job& job) {
    std::bitset<std::size_t{1} << 16U> seen;
    bool clash = false;
    const auto scan = [&](const Polynomial& operand) {
        for (const Block& block : operand.terms().blocks) {
            const auto words = block.monomials();
            for (std::size_t i = 0; i < words.size() && !clash; i += 1 + std::size_t{words[i]}) {
                for (const encoding::Word letter : words.subspan(i + 1, words[i])) {
                    seen[letter] = true;
                    clash = clash || seen[letter ^ 1U];
                }
            }
        }
    };
    std::ranges::for_each(job.pairs, [&](const Job::Pair& pair) { scan(*pair.rows); });
    std::ranges::for_each(job.columns, [&](const Polynomial* columns) { scan(*columns); });
    return clash;
}

bool fits_letters(const Job& job) {
    bool has_inverse = false;
    for (const Job::Pair& pair : job.pairs) {
        const encoding::Shape& rows = pair.rows->terms().shape;
        const encoding::Shape& columns = job.columns[pair.columns]->terms().shape;
        if (rows.letters + columns.letters > encoding::most_letters) {
            return false;
        }
        has_inverse = has_inverse || rows.has_inverse || columns.has_inverse;
    }
    return !has_inverse || !may_cancel(job);
}

std::vector<Segment> run(const Job& job) {
    if (job.pairs.empty()) {
        return {};
    }
    if (fits_letters(job)) {
        return sum_letters(job);
    }
    std::size_t operand_terms = job.rows;
    for (const Polynomial* columns : job.columns) {
        operand_terms += columns->size();
    }
    // A layout costs a pass over the operands, which only pays if each term is used several times.
    if (job.products >= 4 * operand_terms) {
        const PackedLayout layout(job);
        if (layout.words() <= PackedLayout::most_words) {
            return sum_packed(job, layout);
        }
    }
    return sum_general(job);
}

Block divided(const Block& block, const Rational& divisor, Arena& arena) {
    std::vector<Rational> quotients(block.size());
    std::size_t bits = 0;
    const std::optional<std::int64_t> small = block.bits() < 64 ? divisor.to_int64() : std::nullopt;
    for (std::size_t term = 0; term < block.size(); ++term) {
        quotients[term] = small ? Rational(static_cast<std::int64_t>(block.limbs(term)[0]) / *small)
                                : block.coefficient(term) / divisor;
        bits = std::max(bits, quotients[term].bits());
    }
    Block result(&arena, block.size(), bits, block.monomials(), block.shape());
    for (std::size_t term = 0; term < block.size(); ++term) {
        quotients[term].to_limbs(result.limbs(term));
    }
    return result;
}

} // namespace

Polynomial Kernel::sum_of_products(std::span<const Product> products) {
    const Job job = make_job(products, arena_, workers_);
    work_ += job.products;
    Rational divisor;
    std::vector<Block> blocks;
    for (Segment& segment : run(job)) {
        if (segment.size != 0) {
            divisor = gcd(divisor, segment.divisor);
            blocks.push_back(std::move(segment.block));
        }
    }
    if (!divisor.is_one()) {
        workers_.for_each(blocks.size(), [&](std::size_t i) { blocks[i] = divided(blocks[i], divisor, arena_); });
    }
    return {job.content * divisor, std::move(blocks)};
}

std::size_t Kernel::count_terms(std::span<const Product> products) {
    Job job = make_job(products, arena_, workers_);
    job.keep_terms = false;
    work_ += job.products;
    std::size_t count = 0;
    for (const Segment& segment : run(job)) {
        count += segment.size;
    }
    return count;
}

Polynomial Kernel::collect(const Polynomial& terms) {
    return terms.size() <= 1 ? terms : sum_of_products(std::array{Product{1, one_, terms}});
}

Polynomial Kernel::multiply(const Polynomial& a, const Polynomial& b) {
    if (const auto number = a.constant()) {
        return b.scaled(*number);
    }
    if (const auto number = b.constant()) {
        return a.scaled(*number);
    }
    return sum_of_products(std::array{Product{1, a, b}});
}

Polynomial Kernel::add(const Polynomial& a, const Polynomial& b, const Rational& factor) {
    if (a.is_zero() || b.is_zero()) {
        return a.is_zero() ? b.scaled(factor) : a;
    }
    return sum_of_products(std::array{Product{1, one_, a}, Product{factor, one_, b}});
}

Polynomial Kernel::pow(const Polynomial& base, std::uint64_t exponent) {
    if (exponent <= 1) {
        return exponent == 0 ? one_ : base;
    }
    const Polynomial half = pow(base, exponent / 2);
    return multiply(exponent % 2 == 0 ? half : multiply(half, base), half);
}

} // namespace pnx::engine
