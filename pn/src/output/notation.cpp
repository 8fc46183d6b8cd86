#include "output/notation.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "model/formula.hpp"
#include "output/sorted_terms.hpp"

namespace pnx::pn {
namespace {

using engine::Polynomial;

// Text is made in pieces of a fixed size, so that its line breaks do not depend on the threads.
constexpr std::size_t terms_per_piece = 2048;
constexpr std::size_t pieces_at_once = 32;

void append_integer(std::string& out, const Rational& integer) {
    if (const std::optional<std::int64_t> small = integer.to_int64()) {
        const fmt::format_int digits(*small);
        out.append(digits.data(), digits.size());
    } else {
        out += integer.str();
    }
}

/// Writes size*above/below for the powers with these codes, and the extra power if it has any text.
template <class Power>
void append_term(std::string& out, const Rational& size, std::span<const SortedTerms::Code> codes,
                 const std::vector<Power>& powers, const Power& extra) {
    const auto count = [&](bool below) {
        return std::ranges::count_if(codes, [&](SortedTerms::Code code) { return powers[code].below == below; }) +
               static_cast<int>(!extra.text.empty() && extra.below == below);
    };
    const auto append_side = [&](const Rational& number, bool below) {
        const std::size_t start = out.size();
        const auto append = [&](const Power& power) {
            if (power.below == below && !power.text.empty()) {
                if (out.size() != start) {
                    out += '*';
                }
                out += power.text;
            }
        };
        if (!number.is_one() || count(below) == 0) {
            append_integer(out, number);
        }
        std::ranges::for_each(codes, [&](SortedTerms::Code code) { append(powers[code]); });
        append(extra);
    };
    append_side(size.numerator(), false);
    if (const auto divisors = count(true) + static_cast<int>(!size.is_integer()); divisors != 0) {
        out += divisors == 1 ? "/" : "/(";
        append_side(size.denominator(), true);
        out += divisors == 1 ? "" : ")";
    }
}

} // namespace

std::string power_of_c(engine::Order exponent) {
    return exponent == 1 ? "c" : fmt::format("c^{}", exponent);
}

std::string remainder_text(engine::Order order) {
    return order == 0 ? "O(1)" : fmt::format("O({})", power_of_c(-order));
}

void Notation::set_names(std::vector<Shorthand::Name> names) {
    shorthand_.set_names(std::move(names));
    spellings_.clear();
}

std::string Notation::spell_root(const engine::Symbol& radical, std::int64_t exponent) {
    const Rational power(exponent, radical.degree);
    const std::string base = text(radical.argument);
    if (power == Rational(1, 2)) {
        return fmt::format("sqrt({})", base);
    }
    const bool is_simple = base.find_first_of("+-*/^") == std::string::npos;
    return fmt::format("{}{}", is_simple ? base : "(" + base + ")",
                       power.is_one()       ? ""
                       : power.is_integer() ? "^" + power.str()
                                            : "^(" + power.str() + ")");
}

const std::string& Notation::spell(engine::SymbolId id) {
    if (const auto known = spellings_.find(id); known != spellings_.end()) {
        return known->second;
    }
    const engine::Symbol& symbol = ring_.symbols()[id];
    std::string spelling = ring_.symbols().field(symbol.field).name;
    if (symbol.kind == engine::SymbolKind::function) {
        spelling.append(static_cast<std::size_t>(symbol.degree), '\'').append("(" + text(symbol.argument) + ")");
    } else if (symbol.is_atom()) {
        const auto operation = std::ranges::find_if(operations(), [&](const Operation& each) {
            return each.kind == Formula::Kind::elementary && each.function == symbol.kind;
        });
        spelling = fmt::format("{}({})", operation->name, text(symbol.argument));
    } else if (symbol.derivatives != engine::Derivatives{}) {
        spelling = "diff(" + spelling;
        for (unsigned axis = 0; axis < dimension; ++axis) {
            for (std::uint32_t i = 0; i < symbol.derivatives[axis]; ++i) {
                spelling += ", " + scope_.coordinates()[axis];
            }
        }
        spelling += ")";
    }
    return spellings_.emplace(id, std::move(spelling)).first->second;
}

Notation::Power Notation::spell(const engine::Factor& factor) {
    const std::int64_t size = std::abs(factor.exponent);
    if (const engine::Symbol& symbol = ring_.symbols()[factor.symbol]; symbol.kind == engine::SymbolKind::radical) {
        return {spell_root(symbol, size), factor.exponent < 0};
    }
    return {size == 1 ? spell(factor.symbol) : fmt::format("{}^{}", spell(factor.symbol), size), factor.exponent < 0};
}

void Notation::write(const Polynomial& polynomial, const Layout& layout, const Sink& sink) {
    if (polynomial.is_zero()) {
        sink("0");
        return;
    }
    const SortedTerms terms(ring_, shorthand_(polynomial));
    std::vector<Power> powers;
    for (const engine::Factor& factor : terms.powers()) {
        powers.push_back(spell(factor));
    }
    const Power of_c{layout.order == 0 ? "" : power_of_c(std::abs(layout.order)), layout.order > 0};
    const std::string line_break = "\n" + std::string(layout.indent, ' ');
    const std::size_t count = std::min(terms.size(), layout.most_terms);
    const auto write_piece = [&](std::size_t first, std::string& out) {
        std::string term;
        std::size_t column = first == 0 ? layout.indent : layout.width;
        for (std::size_t i = first; i < std::min(count, first + terms_per_piece); ++i) {
            terms.prefetch(std::min(i + 8, count - 1));
            const Rational coefficient = terms.coefficient(i);
            term = coefficient.sign() < 0 ? (i == 0 ? "-" : "- ") : (i == 0 ? "" : "+ ");
            append_term(term, coefficient.abs(), terms.codes(i), powers, of_c);
            if (i != 0) {
                const bool breaks = layout.width != 0 && column + 1 + term.size() > layout.width;
                out += breaks ? std::string_view(line_break) : " ";
                column = breaks ? layout.indent : column + 1;
            }
            out += term;
            column += term.size();
        }
    };
    std::vector<std::string> pieces;
    for (std::size_t first = 0; first < count; first += terms_per_piece * pieces_at_once) {
        pieces.resize(std::min(pieces_at_once, (count - first - 1) / terms_per_piece + 1));
        ring_.kernel().workers().for_each(pieces.size(), [&](std::size_t i) {
            std::string piece = std::move(pieces[i]); // neighbours would share a cache line
            piece.clear();
            write_piece(first + i * terms_per_piece, piece);
            pieces[i] = std::move(piece);
        });
        std::ranges::for_each(pieces, sink);
    }
    if (count < terms.size()) {
        sink(fmt::format(" + ... ({} more terms)", terms.size() - count));
    }
}

std::string Notation::text(const Polynomial& polynomial, const Layout& layout) {
    std::string all;
    write(polynomial, layout, [&](std::string_view piece) { all += piece; });
    return all;
}

} // namespace pnx::pn
