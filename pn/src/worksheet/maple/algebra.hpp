#pragma once

#include "output/notation/notation.hpp"
#include "worksheet/maple/value.hpp"

namespace pnx::pn::worksheet {

/// What a symbol stands for: a name, an indexed name, or an unknown function with its derivatives.
struct Meaning {
    enum class Kind : std::uint8_t { name, indexed, applied };

    Kind kind = Kind::name;
    std::string name;
    Value head;
    std::vector<Value> arguments;
    std::vector<SymbolId> derivatives;
    /// A local name is another symbol than the global one with the same spelling.
    CallId call = 0;
};

/// Spells the number pi as Maple does.
class MapleNotation : public Notation {
public:
    using Notation::Notation;

    const Glyph& glyph(SymbolId id) override;

private:
    Glyph pi_;
};

/// Maple's expressions as polynomials in which c is a symbol like any other.
class Algebra {
public:
    Algebra(engine::Ring& ring, MapleNotation& notation);

    engine::Ring& ring() const { return ring_; }
    Polynomial name(const std::string& text, CallId call = 0) {
        return symbol({Meaning::Kind::name, text, {}, {}, {}, call});
    }
    /// Whether a symbol has been made for this local name, so that a value may refer to it.
    bool has_symbol_for(const std::string& text, CallId call) const { return local_names_.contains({text, call}); }
    Polynomial symbol(Meaning meaning);
    /// None for an atom.
    const Meaning* meaning(SymbolId id) const;
    /// If the value is one symbol and nothing else.
    static std::optional<SymbolId> lone_symbol(const Value& value);
    const Meaning* meaning(const Value& value) const;

    /// a + factor*b
    Polynomial add(const Polynomial& a, const Polynomial& b, const Rational& factor = 1) const;
    Polynomial multiply(const Polynomial& a, const Polynomial& b) const;
    Polynomial power(const Polynomial& base, const Rational& exponent) const;
    Polynomial derivative(const Polynomial& polynomial, SymbolId variable);
    bool depends_on(const Polynomial& polynomial, SymbolId variable) const;
    /// Whether this power, or its inverse, stands in the argument of one of its symbols.
    bool has_inner_power(const Polynomial& polynomial, const engine::Factor& power) const;
    /// Without repeats: numbers by size, and then the rest by its text.
    Value set_of(const Arguments& items);
    /// By the order in 1/c. Throws if c stands inside a root, a function or a denominator.
    engine::Powers by_order(const Polynomial& polynomial);

    /// Valid Maple. With a width, lines are broken between terms.
    std::string text(const Value& value, std::size_t width = 0);
    std::string text(const std::vector<Value>& items, std::string_view separator, std::size_t width = 0);
    /// For print: grouped by powers of c, and a name without backquotes.
    std::string shown(const Value& value);
    /// For cat and for the names of files.
    std::string bare_text(const Value& value);

private:
    std::string owners_in(const Value& value) const;
    std::string formula_text(const Polynomial& polynomial, const Notation::Layout& layout);

    engine::Ring& ring_;
    Notation& notation_;
    /// The key is the spelling, followed by the calls that own the local names in it.
    std::unordered_map<std::string, SymbolId> ids_;
    std::set<std::pair<std::string, CallId>> local_names_;
    std::unordered_map<SymbolId, std::string> owners_;
    std::unordered_map<SymbolId, Meaning> meanings_;
    std::map<std::pair<SymbolId, SymbolId>, Polynomial> derivatives_;
};

} // namespace pnx::pn::worksheet
