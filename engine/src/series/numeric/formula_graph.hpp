#pragma once

#include <deque>
#include <map>

#include "algebra/ring.hpp"
#include "series/numeric/program.hpp"

namespace pnx::engine {

/// A sum that is being gathered. No coefficient in it is zero.
using OpenSum = std::map<Monomial, Rational>;
void add_to(OpenSum& table, const Term& term);
std::vector<Term> terms_of(const OpenSum& table);

/// Formulas in which nothing is multiplied out. A formula is a Term whose symbols are the vertices of this graph: sums,
/// roots, functions, and the symbols of the ring. So equal factors cancel and equal terms add up, but no more.
///
/// A sinh is kept as tanh times cosh, which keeps a tanh whole and its derivative free of differences.
class FormulaGraph {
public:
    using Kind = Instruction::Kind;

    struct Vertex {
        /// A symbol is an input, and a sum is an add.
        Kind kind = Kind::input;
        SymbolId symbol = 0;
        std::int64_t degree = 0;
        /// The terms of a sum, or the argument of a root or of a function, be that an unspecified one.
        std::vector<Term> terms;

        friend bool operator==(const Vertex&, const Vertex&) = default;
    };

    explicit FormulaGraph(Ring& ring) : ring_(ring) {}

    Ring& ring() const { return ring_; }
    const Vertex& operator[](SymbolId id) const { return vertices_[id]; }
    std::size_t size() const { return vertices_.size(); }

    static Term number(const Rational& value) { return {{}, value}; }
    static Term vertex(SymbolId id) { return {power_of(id), 1}; }
    /// The value of an unspecified function needs its argument, for the chain rule.
    Term symbol(SymbolId id, std::vector<Term> argument = {});
    Term sum(const std::vector<Term>& terms);
    /// Throws MathError for a division by zero.
    Term power(const Term& base, const Rational& exponent);
    Term apply(Kind function, const Term& argument);
    /// Gives the operation of a vertex on other terms. A symbol stays.
    Term with_terms(SymbolId id, const std::vector<Term>& terms);

    /// The terms of a formula that is a multiple of one sum, and else the formula itself.
    std::vector<Term> opened(const Term& formula) const;
    /// If the vertex is 1 + exp(u), this gives the vertex of that exp.
    std::optional<SymbolId> exp_beside_one(SymbolId id) const;
    /// The sums such as x - a or x - v*t: a short one of constants, coordinates, fields and velocities, of which one
    /// stands alone.
    const std::vector<SymbolId>& differences() const { return differences_; }
    bool is_difference(SymbolId id) const { return std::ranges::binary_search(differences_, id); }

    /// Allows work on so many more terms. Beyond that spend() throws MathError.
    void allow(std::size_t terms) { allowance_ = terms; }
    void spend(std::size_t terms);

private:
    Term intern(Vertex made);
    bool has_shape_of_difference(const std::vector<Term>& terms) const;

    // These are in whole_functions.cpp.
    bool join_a_pair(OpenSum& table);
    std::optional<std::pair<Term, Term>> partner_and_sum(const Factor& factor, int sign);
    std::optional<Term> as_exp_of_asinh(const Term& with_root, const Term& other);
    std::optional<Term> as_acosh(const Term& argument_of_log);
    bool is_root_of(SymbolId id, const Rational& constant, const Term& base) const;

    Ring& ring_;
    std::deque<Vertex> vertices_;
    std::unordered_multimap<std::uint64_t, SymbolId> index_;
    std::vector<SymbolId> differences_;
    std::size_t allowance_ = SIZE_MAX;
};

/// The instruction for an elementary function of the ring.
Instruction::Kind instruction_for(SymbolKind function);

} // namespace pnx::engine
