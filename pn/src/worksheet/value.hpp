#pragma once

#include <algorithm>
#include <unordered_map>

#include "output/notation.hpp"
#include "worksheet/syntax.hpp"

namespace pnx::pn::worksheet {

using engine::MathError;
using engine::Polynomial;
using engine::SymbolId;

struct Table;

struct Value {
    enum class Kind : std::uint8_t { sequence, algebraic, string, list, relation, table, procedure };

    Value() = default;
    Value(Polynomial value)
        : kind(Kind::algebraic), algebraic(std::move(value)) {} // NOLINT(google-explicit-constructor)
    /// Splices the sequences among the items. A sequence of one is that item.
    static Value of(Kind kind, const std::vector<Value>& items, std::string text = "");
    /// The items of a sequence, or else this alone.
    std::vector<Value> spread() const { return kind == Kind::sequence ? items : std::vector{*this}; }
    bool is_relation(std::string_view sign) const { return kind == Kind::relation && text == sign; }

    Kind kind = Kind::sequence;
    unsigned depth = 0;
    Polynomial algebraic;
    /// A string, or the sign of a relation, such as "=" or "..".
    std::string text;
    std::vector<Value> items;
    std::shared_ptr<Table> table;
    const Syntax* procedure = nullptr;
};

struct Table {
    std::string name;
    /// By the text of the index.
    std::map<std::string, Value> entries;
};

/// What a symbol stands for: a name, an indexed name, or an unknown function with its derivatives.
struct Meaning {
    enum class Kind : std::uint8_t { name, indexed, applied };

    Kind kind = Kind::name;
    std::string name;
    Value head;
    std::vector<Value> arguments;
    std::vector<SymbolId> derivatives;
};

/// Maple's expressions as polynomials in which c is a symbol like any other.
class Algebra {
public:
    Algebra(engine::Ring& ring, Notation& notation) : ring_(ring), notation_(notation) {}

    engine::Ring& ring() const { return ring_; }
    Polynomial name(const std::string& text) { return symbol({Meaning::Kind::name, text, {}, {}, {}}); }
    Polynomial symbol(Meaning meaning);
    /// None for an atom.
    const Meaning* meaning(SymbolId id) const;
    /// If the value is one symbol and nothing else.
    static std::optional<SymbolId> lone_symbol(const Value& value);
    const Meaning* meaning(const Value& value) const;

    Polynomial multiply(const Polynomial& a, const Polynomial& b) const;
    Polynomial power(const Polynomial& base, const Rational& exponent) const;
    Polynomial derivative(const Polynomial& polynomial, SymbolId variable);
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
    bool depends_on(const Polynomial& polynomial, SymbolId variable) const;

    engine::Ring& ring_;
    Notation& notation_;
    std::unordered_map<std::string, SymbolId> ids_;
    std::unordered_map<SymbolId, Meaning> meanings_;
    std::map<std::pair<SymbolId, SymbolId>, Polynomial> derivatives_;
};

/// These throw if the value is of another kind.
const Polynomial& as_algebraic(const Value& value);
std::int64_t as_integer(const Value& value);
Rational as_number(const Value& value);

inline Value number(const Rational& value) {
    return Polynomial(value);
}

} // namespace pnx::pn::worksheet
