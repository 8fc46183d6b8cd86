#pragma once

#include <array>
#include <deque>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <unordered_map>

#include "poly/polynomial.hpp"
#include "poly/symbol_hashes.hpp"
#include "runtime/math_error.hpp"
#include "runtime/stable_list.hpp"
#include "symbol/axes.hpp"

namespace pnx::engine {

/// How often each coordinate differentiates.
using Derivatives = std::array<std::uint32_t, most_axes>;
using FieldId = std::uint32_t;

/// The counts without the zeros at their end, but at least four, as stores have them.
inline std::span<const std::uint32_t> significant(const Derivatives& counts) {
    std::size_t size = counts.size();
    while (size > 4 && counts[size - 1] == 0) {
        --size;
    }
    return std::span(counts).first(size);
}

/// A named unknown. A constant is a field of no coordinates.
struct Field {
    std::string name;
    Axes axes = 0;
    /// Set for a coefficient of a remainder, which no result may show.
    Origin hidden = no_origin;
};

/// The kinds after `jet` are atoms: functions of a polynomial, which may obey relations. The last names only an
/// operation, since its value is a radical.
enum class SymbolKind : std::uint8_t {
    coordinate,
    jet,
    radical,
    exp,
    log,
    sin,
    cos,
    sinh,
    cosh,
    atan,
    asin,
    function,
    abs
};

struct Symbol {
    SymbolKind kind = SymbolKind::jet;
    FieldId field = 0; // names a coordinate, a jet or a function
    Derivatives derivatives{};
    Polynomial argument;
    std::int64_t degree = 0; // n for the n-th root, or the primes on a function

    // These follow from the above.
    Axes axes = 0;
    Origin hidden = no_origin;
    unsigned depth = 0;

    bool is_atom() const { return kind > SymbolKind::jet; }
    /// The imaginary unit is the square root of -1, the only root of something negative.
    bool is_imaginary_unit() const {
        return kind == SymbolKind::radical && degree == 2 && argument.constant() == Rational(-1);
    }
    /// What stands in the brackets: an exp is that of argument/degree.
    Polynomial whole_argument() const {
        return kind == SymbolKind::exp ? argument.scaled(Rational(1, degree)) : argument;
    }
};

/// Interns symbols. Their ids depend on history and on the threads, so nothing that a user sees may
/// depend on them: use less(). Safe for several threads, apart from declaring.
class Symbols {
public:
    explicit Symbols(SymbolTraits& traits) : traits_(traits) {}

    FieldId add_field(Field field);
    /// The same field for the same name and axes.
    FieldId declare(const std::string& name, Axes axes);
    /// The same for an unspecified function, which may share its name with a field.
    FieldId declare_function(const std::string& name);
    bool has_function(const std::string& name) const { return functions_.contains(name); }
    /// The same symbol for the same name and axis.
    SymbolId add_coordinate(std::string name, unsigned axis);
    /// Another symbol of the same name and axis.
    SymbolId add_twin_of_coordinate(SymbolId coordinate);
    SymbolId jet(FieldId field, const Derivatives& derivatives = {});
    SymbolId atom(SymbolKind kind, const Polynomial& argument, std::int64_t degree = 0, FieldId name = 0);

    const Field& field(FieldId id) const { return fields_[id]; }
    const Symbol& operator[](SymbolId id) const { return symbols_[id]; }
    std::size_t size() const { return symbols_.size(); }
    bool has_atom_in(const Polynomial& polynomial) const;

    /// The first remainder, by place, that has a coefficient in the polynomial.
    Origin hidden_in(const Polynomial& polynomial) const;
    Axes axes_of(const Polynomial& polynomial) const;
    /// Adds the constants, coordinates and fields that it has, also inside atoms. An unspecified function counts too.
    void add_variables(const Polynomial& polynomial, std::set<SymbolId>& found) const;

    /// The canonical order, by names alone: constants, coordinates, fields, atoms.
    bool less(SymbolId a, SymbolId b) const { return compare(a, b) < 0; }
    std::strong_ordering compare(const Polynomial& a, const Polynomial& b) const;
    std::strong_ordering compare(const Monomial& a, const Monomial& b) const;
    /// Terms in canonical order, the leading one first.
    std::vector<Term> sorted_terms(const Polynomial& polynomial) const;

private:
    std::strong_ordering compare(SymbolId a, SymbolId b) const;

    SymbolId add(Symbol symbol);

    SymbolTraits& traits_;
    std::mutex mutex_;
    StableList<Field> fields_;
    std::map<std::pair<std::string, Axes>, FieldId> declared_;
    std::map<std::pair<std::string, unsigned>, SymbolId> coordinates_;
    std::map<std::string, FieldId> functions_;
    StableList<Symbol> symbols_;
    std::map<std::pair<FieldId, Derivatives>, SymbolId> jets_;
    std::unordered_multimap<std::uint64_t, SymbolId> atoms_;
    /// Spares has_atom_in() a pass over the terms.
    std::atomic<bool> has_any_atom_ = false;
};

/// Compares runs of digits as numbers, so that U2 comes before U10.
std::strong_ordering compare_names(std::string_view a, std::string_view b);

} // namespace pnx::engine
