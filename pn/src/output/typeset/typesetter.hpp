#pragma once

#include "output/notation/notation.hpp"
#include "output/result.hpp"
#include "output/typeset/markup.hpp"

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

namespace pnx::pn {

/// Sets results as formulas. It hands them out in pieces, between which a line may be broken.
class Typesetter : engine::TermPrinter {
public:
    Typesetter(Notation& notation, Markup markup)
        : TermPrinter(notation.ring().kernel(), notation.ring().symbols()), notation_(notation), markup_(markup) {}

    /// With its equals sign.
    std::string left_side(const Result& result, const Row& row);
    void write_part(const engine::Expansion::Part& part, bool is_first, const Sink& sink);
    /// The same for LaTeX, in one stream: a line for each term, and `paragraph` now and then.
    void write_long_part(const engine::Expansion::Part& part, bool is_first, std::string_view paragraph,
                         const Sink& sink);

    /// Those in 1/c and in the small constants, after a 0 if there is no term.
    std::string remainders(const Result& result, engine::Order order, bool is_first) const;
    /// Such as r > 0.
    void write_condition(const Condition& condition, const Sink& sink);

private:
    /// In characters of the model language. What is wider must not go where TeX cannot break a line.
    static constexpr std::size_t widest_box = 36;

    /// The letter, and its subscript.
    std::pair<std::string, std::string> parts_of(const std::string& text) const;
    std::string name(const std::string& text) const { return with_indices(parts_of(text), {}); }
    std::string with_indices(std::pair<std::string, std::string> parts, const std::vector<Glyph::Index>& indices) const;
    std::string glyph(const Glyph& glyph) const;
    std::string compound(const Glyph& whole) const;
    std::string power_of_field(const engine::Factor& factor);
    /// Before a bracket, a function needs its own: log(v) (a + b).
    std::string power(const engine::Factor& factor, bool is_before_bracket = false);
    std::string raised(const std::string& base, const Rational& exponent) const;
    std::string raised(const Glyph& base, std::int64_t exponent) const;
    std::string bracketed(const engine::Polynomial& argument);
    Power spell(const engine::Factor& factor) override;
    Power spell_anew(const engine::Factor& factor);
    void append_term(std::string& out, const Rational& coefficient, Powers powers, bool is_first) const override {
        out.append(sign(coefficient, is_first)).append(term(coefficient.abs(), powers, 0, false));
    }
    std::string term(const Rational& size, Powers powers, engine::Order order, bool is_prefix) const;
    void write_sum(const engine::Polynomial& polynomial, const Sink& sink);
    std::string sign(const Rational& number, bool is_first) const;
    bool is_wide(const engine::Factor& factor);

    Notation& notation_;
    Markup markup_;
    /// Powers of fields, each with the plain text of its field, since the labels in that may change between rows.
    std::map<engine::Factor, std::pair<std::string, Power>> spelled_;
};

} // namespace pnx::pn
