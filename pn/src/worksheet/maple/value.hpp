#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "api/pn_algebra.hpp"
#include "worksheet/maple/syntax.hpp"

namespace pnx::pn::worksheet {

using engine::MathError;
using engine::Polynomial;
using engine::Rational;
using engine::SymbolId;

struct Table;

/// Numbers the calls of procedures, each of which has local names of its own. The global names belong to call 0.
using CallId = std::uint64_t;

/// The names that are local where a statement runs, also those of the procedures around it.
struct Frame {
    struct Binding {
        CallId call = 0;
        bool is_parameter = false;
    };

    CallId call = 0;
    std::map<std::string, Binding> names;
};

struct Value {
    enum class Kind : std::uint8_t { sequence, algebraic, string, list, relation, table, procedure, set, decimal };

    Value() = default;
    Value(Polynomial value)
        : kind(Kind::algebraic), algebraic(std::move(value)) {} // NOLINT(google-explicit-constructor)
    /// Splices the sequences among the items. A sequence of one is that item.
    static Value of(Kind kind, const std::vector<Value>& items, std::string text = "");
    /// The items of a sequence, or else this alone.
    std::vector<Value> spread() const { return kind == Kind::sequence ? items : std::vector{*this}; }
    bool is_collection() const { return kind == Kind::list || kind == Kind::set; }
    bool is_array() const;
    bool is_relation(std::string_view sign) const { return kind == Kind::relation && text == sign; }

    Kind kind = Kind::sequence;
    unsigned depth = 0;
    Polynomial algebraic;
    /// A string, or the sign of a relation, such as "=" or "..". A series has "+" before its O term, and "()" is a call
    /// to be shown. A decimal number is only its text, and a procedure has the name that it was first assigned to.
    std::string text;
    std::vector<Value> items;
    std::shared_ptr<Table> table;
    /// A procedure sees the locals of the one that made it.
    std::shared_ptr<const Frame> outer;
    const Syntax* procedure = nullptr;
};

using Arguments = std::vector<Value>;

struct Table {
    std::string name;
    CallId call = 0;
    /// By the text of the index.
    std::map<std::string, Value> entries;
    /// The first and the last index of each dimension of a matrix, a vector or an array. A plain table has none.
    std::vector<std::pair<std::int64_t, std::int64_t>> bounds;
    /// -1 or 1 if exchanging the two indices gives this factor.
    int symmetry = 0;
    /// Maple multiplies an Array entry by entry, unlike a Matrix.
    bool is_entrywise = false;

    /// Throws if the indices are outside the bounds.
    void check(const Arguments& indices) const;
};

inline bool Value::is_array() const {
    return kind == Kind::table && !table->bounds.empty();
}

Value new_table(std::string name = "table");

/// These throw if the value is of another kind.
const Polynomial& as_algebraic(const Value& value);
std::int64_t as_integer(const Value& value);
Rational as_number(const Value& value);

inline Value number(const Rational& value) {
    return Polynomial(value);
}

} // namespace pnx::pn::worksheet
