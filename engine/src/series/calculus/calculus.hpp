#pragma once

#include "algebra/variable.hpp"
#include "series/small/small_constants.hpp"
#include "text/speller.hpp"

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace pnx::engine {

/// A variable as a formula spells it: times a number, and over a power of c, as diff(U, 0) is.
struct WrittenVariable {
    Variable variable;
    Rational scale = 1;
    Order shift = 0;

    /// From what it is to equal as written, to what the variable itself is to equal. A derivative scales alike.
    Series divided(const Series& series) const { return series.scaled(scale.inverse()).shifted(-shift); }
};

struct Assignment {
    Variable variable;
    Series image;
};

/// A series that is to be zero, with so many free indices.
struct Equation {
    Series difference;
    std::size_t rank = 0;
};

/// An end of an integral.
struct Limit {
    Series value;
    /// 1 or -1 for infinity with that sign.
    int infinite = 0;
};

class Replacement;

/// Derivatives by variables, replacements, solutions and integrals of lazy series. Each is a Substitution that acts
/// order by order, and this class keeps those alive for the nodes that point to them.
class Calculus {
public:
    Calculus(Evaluator& evaluator, SmallConstants& smalls, const CoordinateNames& coordinates)
        : evaluator_(evaluator), dag_(evaluator.dag()), ring_(dag_.ring()), smalls_(smalls), coordinates_(coordinates) {
    }

    /// None for zero, such as a diagonal component of an antisymmetric field. Throws MathError for anything else that
    /// is no variable.
    std::optional<WrittenVariable> variable(const Series& written, std::size_t rank, Origin origin);

    /// `rank` is that of the series. The indices of the variable come after its own.
    Series partial(const Series& series, std::size_t rank, const Variable& variable, Origin origin);
    /// The Euler-Lagrange derivative.
    Series variation(const Series& series, std::size_t rank, const Variable& field, Origin origin);

    Replacement& replacement(const std::vector<Assignment>& assignments, Origin origin);
    /// `near` is empty, or has the leading order of each unknown.
    Replacement& solution(const std::vector<Equation>& equations, const std::vector<Variable>& unknowns,
                          const std::vector<Assignment>& near, Origin origin);
    static Series replaced(const Series& series, Replacement& replacement);

    Series integral(const Series& series, const Variable& variable, Origin origin);
    Series integral(const Series& series, const Variable& variable, const Limit& from, const Limit& to, Origin origin);

    // For the parts of the calculus.

    Evaluator& evaluator() const { return evaluator_; }
    SmallConstants& smalls() const { return smalls_; }
    bool is_small(const Variable& variable) const;
    /// The first few terms, for a message.
    std::string brief(const Polynomial& polynomial) const;
    const CoordinateNames& coordinates() const { return coordinates_; }

    template <class Kind, class... Arguments> Kind& keep(Arguments&&... arguments) {
        auto made = std::make_unique<Kind>(std::forward<Arguments>(arguments)...);
        Kind& kept = *made;
        kept_.push_back(std::move(made));
        return kept;
    }

private:
    Series derivative(const Series& series, std::size_t rank, const Variable& variable, bool is_variation,
                      Origin origin);

    Evaluator& evaluator_;
    Dag& dag_;
    Ring& ring_;
    SmallConstants& smalls_;
    const CoordinateNames& coordinates_;
    std::vector<std::unique_ptr<Substitution>> kept_;
    /// Equal operations share an object, so that they give one node, and the same unknowns for a remainder.
    std::map<std::tuple<Variable, std::size_t, bool>, Substitution*> derivatives_;
    std::vector<Replacement*> replacements_;
};

/// What the operations of the calculus have in common.
class Operation : public Substitution {
public:
    bool has_remainder() const override { return false; }
    bool adds_orders() const override { return false; }
    bool keeps_numbers() const override { return false; }
    bool precedes_rules() const override { return true; }
};

} // namespace pnx::engine
