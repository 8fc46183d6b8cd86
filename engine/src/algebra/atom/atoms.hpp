#pragma once

#include <set>

#include "algebra/division/laurent.hpp"
#include "symbol/symbols.hpp"

namespace pnx::engine {

/// What is known about single atoms: which are in use, and which are positive.
///
/// A radical is a root of its argument, and at degree 1 the argument itself, so that it can stand below
/// the fraction bar. An exp is exp(argument/degree), of one monomial. When a finer atom is needed, such
/// as a fourth root beside a square root, that supersedes the old one, which is then written in terms of the new.
class Atoms {
public:
    Atoms(Kernel& kernel, Symbols& symbols) : kernel_(kernel), symbols_(symbols) {}

    Kernel& kernel() const { return kernel_; }
    Symbols& symbols() const { return symbols_; }
    SymbolId pi();
    bool is_pi(SymbolId symbol) const { return pi_ == symbol; }

    SymbolId imaginary_unit() {
        return *(imaginary_unit_ = symbols_.atom(SymbolKind::radical, Polynomial(Rational(-1)), 2));
    }
    bool is_complex(const Polynomial& polynomial) const {
        return imaginary_unit_ && occurs_in(polynomial, *imaginary_unit_);
    }

    void supersede(SymbolId atom, Term value);
    void reinstate(SymbolId atom);
    bool is_superseded(SymbolId atom) const { return superseded_.contains(atom); }
    /// Changes whenever an atom is superseded.
    std::size_t version() const { return version_; }

    /// Counts all that can change the form of a later result, or what it assumes: new factors, arguments and signs.
    std::size_t changes() const { return changes_ + version_ + positive_.size(); }
    void note_change() { ++changes_; }

    /// The same value, with each superseded atom written in those that are in use.
    Term current(const Term& term) const;
    /// Also takes whole powers out of the roots of single terms: sqrt(2)^3 is 2*sqrt(2).
    Polynomial current(const Polynomial& polynomial) const;
    /// A rational power of a positive radical or an exp.
    Term raised(SymbolId atom, const Rational& exponent);
    Term exponential(const Term& argument);

    /// The argument of a radical, and any other symbol itself.
    Polynomial base_of(SymbolId id) const;
    bool is_root_of_term(SymbolId id) const;
    bool is_root_of_sum(SymbolId id) const;
    /// Whether its only atoms are denominators of the same kind. A simplified one that is not 0 is then not zero.
    bool is_rational_function(const Polynomial& polynomial) const;
    /// In canonical order.
    std::vector<SymbolId> sorted_symbols(const Polynomial& polynomial) const;

    void take_as_positive(SymbolId symbol) { positive_.insert(symbol); }
    /// For a length, whose sign is no assumption.
    void declare_positive(SymbolId symbol) { lengths_.insert(*positive_.insert(symbol).first); }
    bool is_declared_positive(SymbolId symbol) const { return lengths_.contains(symbol); }
    bool is_taken_as_positive(SymbolId symbol) const { return positive_.contains(symbol); }
    const std::set<SymbolId>& taken_as_positive() const { return positive_; }
    /// Whether it is known, or has been assumed, that the symbol is never negative.
    bool is_positive(SymbolId id) const;

private:
    Kernel& kernel_;
    Symbols& symbols_;
    std::optional<SymbolId> pi_;
    std::optional<SymbolId> imaginary_unit_;
    std::map<SymbolId, Term> superseded_;
    std::set<SymbolId> positive_;
    std::set<SymbolId> lengths_;
    std::size_t version_ = 0;
    std::size_t changes_ = 0;
};

} // namespace pnx::engine
