#pragma once

#include "algebra/atom/atoms.hpp"
#include "algebra/atom/inequalities.hpp"

#include <algorithm>
#include <vector>

namespace pnx::engine {

/// The number of a condition P > 0 among those that a Signs has used.
using ConditionId = std::size_t;
using ConditionSet = std::set<ConditionId>;

/// The domain of one statement: where its roots and logs are real, and where the declared and the assumed signs hold.
///
/// A sign is proven or it is assumed, as for sqrt(x^2) = x. Sample points only choose which sign to assume, so they can
/// narrow the domain but never make a result wrong. Each use of a sign is logged, so that a result can carry the
/// conditions that went into it, and whatever replaces a symbol can check them.
class Signs {
public:
    explicit Signs(Atoms& atoms) : atoms_(atoms) {}

    // The domain.

    /// Narrows the domain. Throws MathError if this is positive only where a sign fails that is already in use.
    void restrict_to(const Polynomial& positive);
    /// Whether this very polynomial stands under a root or in a log.
    bool is_restriction(const Polynomial& polynomial) const {
        return std::ranges::count(domain_, polynomial, &Restriction::positive) != 0;
    }
    /// All that must be positive and is linked to these by shared variables.
    std::vector<Polynomial> domain_of(std::span<const Polynomial> polynomials) const;
    /// For what a user says is positive.
    void declare(const Polynomial& positive);
    /// The same for what follows from the model, or is about a symbol that no result has. It is not in declared().
    void take_as_fact(const Polynomial& positive);
    const std::vector<Polynomial>& declared() const { return declared_; }

    // Signs.

    /// Whether it is made of numbers and pi alone, like cos(2). Then its sign is a fact.
    bool is_number(SymbolId symbol) const;
    /// Whether a number is negative, or a symbol at some sample points of the domain and positive at none.
    bool is_negative(SymbolId symbol);
    /// For a symbol that must not be left in any result, such as the variable inside a definite integral.
    void note_bound(SymbolId symbol) { bound_.insert(atoms_.symbols()[symbol].field); }
    bool is_bound(SymbolId symbol) const {
        const Symbol& own = atoms_.symbols()[symbol];
        return !own.is_atom() && bound_.contains(own.field);
    }
    /// A root that gives this symbol a sign then chooses minus, which stays a condition like any other.
    void expect_negative(SymbolId symbol) { negative_.insert(symbol); }
    /// The sign that follows from the declared ones, or 0.
    int declared_sign(const Polynomial& polynomial) const {
        return facts_.empty() ? 0 : implied_sign(atoms_, facts_, polynomial);
    }
    /// The sign that numbers or the declared and assumed signs prove, or 0.
    int proven_sign(const Polynomial& polynomial);
    /// The proven sign, or else the one that assumed_sign() would choose. It is 0 for a number of unknown sign.
    int likely_sign(const Polynomial& polynomial);
    /// The proven sign, or else one that it has in the domain: where it can, with all symbols positive, and then +1.
    /// That becomes a condition. Throws MathError for a number whose sign cannot be decided.
    int assumed_sign(const Polynomial& polynomial);
    /// No root may give a sign to anything that has this variable, which runs over an interval.
    void keep_signless(SymbolId variable) { signless_.insert(variable); }
    bool is_signless(SymbolId symbol) const;

    // Conditions.

    /// Logs that a value rests on this being positive, and assumes it unless it follows from the declared signs.
    void record(const Polynomial& positive);
    const Polynomial& condition(ConditionId id) const { return conditions_[id]; }
    std::size_t condition_count() const { return conditions_.size(); }
    /// Every use so far, in order.
    const std::vector<ConditionId>& log() const { return log_; }
    /// The conditions that have been used, and not been settled since.
    const ConditionSet& in_use() const { return in_use_; }
    /// For the start of a statement.
    void forget_uses_but(ConditionSet kept) { in_use_ = std::move(kept); }
    /// For a condition on a variable that has been replaced, and whose image has been checked.
    void settle(ConditionId id) { in_use_.erase(id); }
    /// Takes back and returns the assumptions about a variable of integration, which mean nothing outside the integral.
    std::vector<Polynomial> withdraw(SymbolId variable);
    /// What has been taken as positive although that does not follow from the root at hand: r, to get sqrt(r^2) = r.
    const std::vector<Polynomial>& assumptions() const { return assumptions_; }
    /// Those of them that are in use or among these.
    std::vector<Polynomial> assumptions_with(const ConditionSet& used) const;
    /// How often one has been added.
    std::size_t assumptions_made() const { return assumptions_made_; }

    /// What a solution has divided by, with the place of its statement.
    struct Divisor {
        Polynomial value;
        Origin origin;
        friend bool operator==(const Divisor&, const Divisor&) = default;
    };
    void record_nonzero(const Polynomial& divisor, Origin origin);
    const std::vector<Divisor>& nonzero() const { return nonzero_; }

private:
    struct Restriction {
        Polynomial positive;
        std::set<SymbolId> variables;
    };

    std::set<SymbolId> variables_of(const Polynomial& polynomial) const;
    void narrow_to(const Polynomial& positive);
    void log_use(const Polynomial& positive);
    /// The declared signs, and the assumed ones that share a symbol with it.
    std::vector<Polynomial> facts_about(const Polynomial& polynomial) const;

    Atoms& atoms_;
    std::vector<Restriction> domain_;
    std::vector<Polynomial> declared_;
    std::vector<Polynomial> facts_;
    std::vector<Polynomial> assumptions_;
    std::size_t assumptions_made_ = 0;
    std::vector<Polynomial> conditions_;
    std::vector<ConditionId> log_;
    ConditionSet in_use_;
    std::vector<Divisor> nonzero_;
    std::set<SymbolId> negative_;
    std::set<SymbolId> signless_;
    std::set<FieldId> bound_;
};

/// For a message about a number whose error bound is too wide.
inline constexpr const char* sign_of_number_unknown =
    "this needs the sign of a number that 200 digits cannot tell from zero, so pnx cannot decide";

} // namespace pnx::engine
