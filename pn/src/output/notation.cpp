#include "output/notation.hpp"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "model/formula.hpp"
#include "output/sorted_terms.hpp"

namespace pnx::pn {
namespace {

using engine::Polynomial;

// Text is made in pieces of a fixed size, so that its line breaks do not depend on the threads.
constexpr std::size_t terms_per_piece = 2048;
constexpr std::size_t pieces_per_thread = 4;

/// Spells terms into a buffer that is long enough for any of them, so that no copy needs a check.
template <class Power> class TermText {
public:
    /// `extra` is a factor of every term, if it has any text.
    TermText(const std::vector<Power>& powers, const Power& extra) : powers_(powers), extra_(extra) {}

    /// size*above/below, after the sign.
    std::string_view operator()(std::string_view sign, const Rational& size, const SortedTerms::Codes& codes) {
        std::size_t length = extra_.text.size() + (size.bits() + size.denominator().bits()) / 3 + 16;
        std::size_t below = extra_.below && !extra_.text.empty() ? 1 : 0;
        for (const SortedTerms::Code code : codes) {
            length += powers_[code].text.size() + 1;
            below += powers_[code].below ? 1 : 0;
        }
        buffer_.resize(std::max(buffer_.size(), length));
        out_ = buffer_.data();
        put(sign);
        put_side(size.numerator(), codes, false);
        if (const std::size_t divisors = below + (size.is_integer() ? 0 : 1); divisors != 0) {
            put(divisors == 1 ? "/" : "/(");
            put_side(size.denominator(), codes, true);
            put(divisors == 1 ? "" : ")");
        }
        return {buffer_.data(), out_};
    }

private:
    void put(std::string_view text) { out_ = std::copy(text.begin(), text.end(), out_); }

    void put_side(const Rational& number, const SortedTerms::Codes& codes, bool below) {
        const char* const start = out_;
        if (const std::optional<std::int64_t> small = number.to_int64(); !small) {
            put(number.str());
        } else if (*small != 1) {
            out_ = std::to_chars(out_, buffer_.data() + buffer_.size(), *small).ptr;
        }
        const auto put_power = [&](const Power& power) {
            if (power.below == below && !power.text.empty()) {
                *out_ = '*';
                out_ += out_ == start ? 0 : 1;
                put(power.text);
            }
        };
        for (const SortedTerms::Code code : codes) {
            put_power(powers_[code]);
        }
        put_power(extra_);
        put(out_ == start ? "1" : "");
    }

    const std::vector<Power>& powers_;
    const Power& extra_;
    std::string buffer_;
    char* out_ = nullptr;
};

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

void Notation::index_arguments_with(Rewrite rewrite) {
    index_argument_ = std::move(rewrite);
    spellings_.clear();
}

bool Notation::is_own_name(const std::string& name) const {
    return scope_.functions().contains(name) || std::ranges::any_of(scope_.all_named(name), [](const Object* object) {
               return !object->built_in && object->at != no_origin;
           });
}

bool Notation::is_fixed_name(const std::string& name) const {
    return std::ranges::any_of(scope_.all_named(name), &Object::fixed);
}

engine::SymbolId Notation::symbol_for(const Glyph& glyph) {
    // The name decides the order of the factors: delta and epsilon, then fields without derivatives, then the rest.
    const bool is_number = glyph.name == "delta" || glyph.name == "epsilon";
    const bool is_derived = glyph.time_derivatives + glyph.laplacians + glyph.directions.size() != 0;
    const std::string key = fmt::format("{}{} {}{}",
                                        is_number    ? " "
                                        : is_derived ? "~"
                                                     : "",
                                        glyph.name, glyph.laplacians == 0 ? 1 : 0, glyph.text("t"));
    if (!glyph_symbols_.contains(key)) {
        glyphs_[glyph_symbols_[key] = ring_.symbols().jet(ring_.symbols().add_field({key, engine::all_axes}))] = glyph;
    }
    return glyph_symbols_[key];
}

const Glyph& Notation::glyph(engine::SymbolId id) {
    const auto [entry, is_new] = glyphs_.try_emplace(id);
    Glyph& made = entry->second;
    if (const engine::Symbol& symbol = ring_.symbols()[id]; is_new && !symbol.is_atom()) {
        made.name = ring_.symbols().field(symbol.field).name;
        const std::size_t bracket = made.name.find('[');
        if (bracket != std::string::npos &&
            made.name.find_first_not_of("^0123,", bracket + 1) + 1 == made.name.size() &&
            std::ranges::any_of(
                scope_.all_named(made.name.substr(0, bracket)),
                [](const Object* object) { return object->kind == Object::Kind::field && !object->slots.empty(); }) &&
            symbol.kind == engine::SymbolKind::jet) {
            for (std::size_t at = bracket; (at = made.name.find_first_of("0123", at + 1)) != std::string::npos;) {
                made.indices.push_back({made.name.substr(at, 1), made.name[at - 1] == '^'});
            }
            made.name.resize(bracket);
        }
        made.time_derivatives = symbol.derivatives[0];
        made.is_of_time_alone = symbol.axes == 1;
        for (unsigned axis = 1; axis < dimension; ++axis) {
            made.directions.insert(made.directions.end(), symbol.derivatives[axis], coordinates()[axis]);
        }
    }
    return made;
}

std::string Notation::spell_root(const engine::Symbol& radical, std::int64_t exponent) {
    const Rational power(exponent, radical.degree);
    const std::string base = text(argument(radical.argument));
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
    std::string spelling = glyph(id).text(coordinates()[0]);
    if (symbol.kind == engine::SymbolKind::function) {
        spelling =
            ring_.symbols().field(symbol.field).name + std::string(static_cast<std::size_t>(symbol.degree), '\'');
    }
    if (symbol.is_atom()) {
        spelling = fmt::format("{}{}({})", spelling, name_of_function(symbol.kind), text(argument(symbol.argument)));
    }
    return spellings_.emplace(id, std::move(spelling)).first->second;
}

Notation::Power Notation::spell(const engine::Factor& factor) {
    const std::int64_t size = std::abs(factor.exponent);
    if (const engine::Symbol& symbol = ring_.symbols()[factor.symbol]; symbol.kind == engine::SymbolKind::radical) {
        return {spell_root(symbol, size), factor.exponent < 0};
    }
    if (size == 2 && glyph(factor.symbol).has_labels) {
        return {spell(factor.symbol) + "*" + spell(factor.symbol), false};
    }
    return {size == 1 ? spell(factor.symbol) : fmt::format("{}^{}", spell(factor.symbol), size), factor.exponent < 0};
}

void Notation::write(const Polynomial& polynomial, const Layout& layout, const Sink& sink) {
    if (polynomial.is_zero()) {
        sink("0");
        return;
    }
    const Polynomial shown = shorthand_(polynomial);
    SortedTerms terms(ring_, shown);
    std::vector<Power> powers;
    for (const engine::Factor& factor : terms.powers()) {
        powers.push_back(spell(factor));
    }
    const Power of_c{layout.order == 0 ? "" : power_of_c(std::abs(layout.order)), layout.order > 0};
    const std::string line_break = "\n" + std::string(layout.indent, ' ');
    std::size_t done = 0; // in earlier batches
    // From the term `first` to the end of its piece or of the batch. Returns the column where that ends.
    const auto write_piece = [&](std::size_t first, std::size_t end, std::size_t column, std::string& out) {
        TermText<Power> text(powers, of_c);
        SortedTerms::Codes codes;
        column = first == 0 ? layout.indent : first % terms_per_piece == 0 ? layout.width : column;
        for (std::size_t i = first; i < end; ++i) {
            const Rational coefficient = shown.content() * terms.integer(i - done);
            terms.get_codes(i - done, codes);
            const std::string_view term =
                text(coefficient.sign() < 0 ? (i == 0 ? "-" : "- ") : (i == 0 ? "" : "+ "), coefficient.abs(), codes);
            if (i != 0) {
                const bool breaks = layout.width != 0 && column + 1 + term.size() > layout.width;
                out += breaks ? std::string_view(line_break) : " ";
                column = breaks ? layout.indent : column + 1;
            }
            out += term;
            column += term.size();
        }
        return column;
    };
    engine::Workers& workers = ring_.kernel().workers();
    std::size_t column = 0;
    for (; done < layout.most_terms && terms.next_batch(); done += terms.size()) {
        const std::size_t end = std::min(done + terms.size(), layout.most_terms);
        for (std::size_t first = done; first < end;) {
            const std::size_t piece = first / terms_per_piece;
            const std::size_t count =
                std::min(pieces_per_thread * workers.threads(), (end - 1) / terms_per_piece + 1 - piece);
            pieces_.resize(std::max(pieces_.size(), count));
            workers.for_each(count, [&, start = column](std::size_t i) {
                std::string out = std::move(pieces_[i]); // neighbours would share a cache line
                out.clear();
                const std::size_t last = write_piece(std::max(first, (piece + i) * terms_per_piece),
                                                     std::min(end, (piece + i + 1) * terms_per_piece), start, out);
                pieces_[i] = std::move(out);
                if (i + 1 == count) {
                    column = last;
                }
            });
            workers.monitor().poll();
            std::for_each_n(pieces_.begin(), count, sink);
            first = (piece + count) * terms_per_piece;
        }
    }
    if (layout.most_terms < shown.size()) {
        sink(fmt::format(" + ... ({} more terms)", shown.size() - layout.most_terms));
    }
}

std::string Notation::text(const Polynomial& polynomial, const Layout& layout) {
    std::string all;
    write(polynomial, layout, [&](std::string_view piece) { all += piece; });
    return all;
}

} // namespace pnx::pn
