#include "poly/relabel.hpp"

#include <algorithm>

#include "poly/builder.hpp"

namespace pnx::engine {
namespace {

using encoding::Word;

Block relabel_letters(const Block& block, std::span<const Relabelling> images, Arena* arena) {
    std::vector<Word> words(block.monomials().begin(), block.monomials().end());
    std::vector<std::uint64_t> coefficients(block.size());
    Word* term = words.data();
    for (std::size_t i = 0; i < block.size(); ++i, term += 1 + *term) {
        bool is_negated = false;
        for (std::size_t k = 1; k <= *term; ++k) {
            const Relabelling& image = images[term[k] / 2U];
            const auto letter = static_cast<Word>(2 * image.symbol + term[k] % 2U);
            is_negated = is_negated != image.is_negated;
            std::size_t place = k;
            for (; place > 1 && term[place - 1] > letter; --place) {
                term[place] = term[place - 1];
            }
            term[place] = letter;
        }
        coefficients[i] = is_negated ? -block.limbs(i)[0] : block.limbs(i)[0];
    }
    Block result(arena, block.size(), block.bits(), words, block.shape());
    std::ranges::copy(coefficients, result.limbs(0).data());
    return result;
}

} // namespace

Block relabelled(const Block& block, std::span<const Relabelling> images, Arena* arena) {
    const auto is_letter = [](const Relabelling& image) { return image.symbol < encoding::letter_symbols; };
    if (block.shape().letters <= encoding::most_letters && block.bits() < 64 &&
        std::ranges::all_of(images, is_letter)) {
        Block spare;
        return relabel_letters(block.in_memory(spare), images, arena);
    }
    PolynomialBuilder builder;
    Polynomial::for_each_term(block, [&](Monomial monomial, const Rational& integer) {
        bool is_negated = false;
        for (Factor& factor : monomial) {
            is_negated = is_negated != (images[factor.symbol].is_negated && factor.exponent % 2 != 0);
            factor.symbol = images[factor.symbol].symbol;
        }
        std::ranges::sort(monomial);
        builder.add(monomial, is_negated ? -integer : integer);
    });
    return builder.finish_block(arena);
}

} // namespace pnx::engine
