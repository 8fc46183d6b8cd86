#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "api/pn_basics.hpp"
#include "language/syntax/sources.hpp"

/// The syntax tree: what was written, with no meaning attached.
namespace pnx::pn {

using engine::largest_order;
using engine::Rational;

inline constexpr std::size_t largest_rank = 8;

/// A name, a label or a digit, with its place.
struct Word {
    std::string text;
    Origin at = no_origin;
    Origin end = no_origin;
};

struct Index : Word {
    bool up = false;
};

struct Expression {
    /// A pair is a -> b in subs, or the two sides of something in a solve statement.
    enum class Kind : std::uint8_t { number, name, call, brackets, sum, product, power, pair };

    Kind kind = Kind::number;
    /// Subtracted, in a sum, or divided by, in a product.
    bool inverted = false;
    Origin at = no_origin;
    Origin end = no_origin;
    /// The operator in front, if there is one.
    Origin operator_at = no_origin;
    unsigned primes = 0;
    Rational number;
    std::string name;
    /// Of a name, or the directions of diff and nabla.
    std::vector<Index> indices;
    std::vector<Expression> operands;
};

/// Calls visit(part) for the expression and for all inside it, in the order in which they are written.
template <class Visit> void for_each_part(const Expression& whole, const Visit& visit) {
    for (std::vector<const Expression*> open{&whole}; !open.empty();) {
        const Expression& part = *open.back();
        open.pop_back();
        visit(part);
        std::for_each(part.operands.rbegin(), part.operands.rend(),
                      [&](const Expression& inner) { open.push_back(&inner); });
    }
}

struct SymmetryNote {
    enum class Kind : std::uint8_t { symmetric, antisymmetric, pair_symmetric };

    Kind kind;
    Origin at;
    /// None means every slot.
    std::vector<Word> slots;
};

struct Head {
    Word name;
    std::vector<Index> indices;
    std::vector<SymmetryNote> symmetries;
};

struct Declaration : Head {
    /// None means all of them.
    std::optional<std::vector<Word>> coordinates;
    /// Of a small constant, the last power that is wanted.
    std::optional<std::int64_t> small_order;
};

struct Definition : Head {
    /// The name says where the indices stand, as for the paper's objects.
    bool fixed = false;
    /// The coordinates in f(r) = ...
    std::vector<Word> arguments;

    /// The tree takes 50 times the room of its text, so a long source keeps none, and it is read again when needed.
    std::shared_ptr<const Expression> body() const;
    std::shared_ptr<const Expression> kept_body;
    const Source* source = nullptr;
    Origin body_at = no_origin;
};

struct CoordinateList {
    Origin at;
    std::vector<Word> names;
};

/// dimension d + 1
struct OpenDimension {
    Word constant;
};

/// units c = 1
struct Units {
    Origin at;
};

/// assume larger > smaller
struct Assumption {
    Origin at;
    Expression larger;
    Expression smaller;
};

struct FunctionDeclaration {
    Word name;
};

struct Include {
    Word path;
};

/// load "DIR" RESULT as NAME
struct Load {
    Word path;
    /// Empty if the store is to have only one.
    std::string result;
    Word name;
};

struct Display {
    Word name;
    Word spelling;
};

struct Rule {
    Origin at;
    Expression left;
    Expression right;
};

/// The value of a field of a theory, far from the sources.
struct Background {
    Definition value;
};

/// A field equation of a theory.
struct FieldEquation {
    Origin at;
    Expression left;
    Expression right;
};

/// solve NAME: equations for unknowns near roots
struct Solve {
    Origin at;
    Word name;
    std::vector<Expression> equations;
    std::vector<Expression> unknowns;
    std::vector<Expression> roots;
};

/// A show statement, or with a right side an assertion.
struct Query {
    Origin at;
    Expression left;
    std::optional<Expression> right;
    /// None asks for the whole result.
    std::optional<std::int64_t> order = std::nullopt;
};

using Statement = std::variant<Declaration, Definition, CoordinateList, FunctionDeclaration, Include, Load, Display,
                               Rule, Query, OpenDimension, Units, Assumption, Solve, Background, FieldEquation>;

/// None unless it is a declaration or a definition.
const Head* head_of(const Statement& statement);
/// A list of coordinates, or one name of a line that may have declared several.
std::string declaration_text(const Statement& statement);

} // namespace pnx::pn
