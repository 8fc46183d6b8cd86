#pragma once

#include "api/pn_series.hpp"
#include "language/model/analysis.hpp"
#include "tensor/components.hpp"
#include "tensor/density.hpp"
#include "tensor/derivations.hpp"
#include "tensor/flat_operators.hpp"

#include <functional>
#include <unordered_map>

namespace pnx::pn {

using engine::Order;
using engine::Series;

class Spacetime;

/// The values that the parts of one statement have taken.
using FormulaMemory = engine::FlatMap<std::pair<const Formula*, std::uint32_t>, Series>;

/// Lets formulas be evaluated on other inputs than a model's. No symmetry is then taken for granted.
class Interposer {
public:
    Interposer() = default;
    Interposer(const Interposer&) = delete;
    Interposer& operator=(const Interposer&) = delete;
    virtual ~Interposer() = default;

    /// None leaves the component to its definition.
    virtual std::optional<Series> component(const Object& object, const Indices& indices, SlotSet up) = 0;
    virtual Series partial(const Series& series, unsigned axis) = 0;
    /// A power that is not whole.
    virtual Series root(const Series& base, const Rational& exponent) = 0;
};

/// Evaluates formulas, one component at a time: it sums over labels and applies the operations of the language.
class Formulas {
public:
    Formulas(engine::Engine& engine, const Scope& scope, Spacetime& spacetime, Interposer* interposer)
        : engine_(engine), dag_(engine.dag), scope_(scope), spacetime_(spacetime), interposer_(interposer),
          flat_operators_(engine, spacetime) {}

    const Body& body_of(const Definition& definition);
    /// The same for one use. In a long source the body is not kept for it.
    void look_at(const Definition& definition, const std::function<void(const Body&)>& use) {
        definition.kept_body || bodies_.contains(&definition) ? use(body_of(definition))
                                                              : use(analyse(scope_, dependence_test(), definition));
    }
    const Body& body_of(const Solve& solve);
    /// For the same model with other inputs, so that each name is read as it is there.
    void share_bodies_of(Formulas& original) { original_ = &original; }
    /// An expression, or the two sides of a statement.
    Body analysed(const Expression& left, const Expression* right = nullptr) {
        return analyse(scope_, dependence_test(), left, right);
    }

    FlatOperators& flat_operators() { return flat_operators_; }
    /// Makes each lap and box a remainder.
    void leave_flat_operators_unknown() { knows_flat_operators_ = false; }
    DensityWeights& density_weights() { return density_weights_; }

    engine::Replacement& solution(const Solve& solve);

    /// Zero if there is no piece.
    Series defined(const Definition* piece, const Indices& indices);
    /// Every component of a side of `body`, by the free labels of its left side.
    std::vector<Series> components(const Body& body, const Formula& side);
    /// One of them. A remainder that is written in it depends on `remainder_axes`.
    Series component(const Body& body, const Formula& side, const Indices& indices, FormulaMemory& memory,
                     engine::Axes remainder_axes = engine::all_axes);

private:
    /// The values of a statement's labels while a part of it is evaluated.
    struct Frame {
        std::vector<std::uint8_t> values;
        FormulaMemory& memory;
        engine::Axes remainder_axes = engine::all_axes;

        std::uint8_t operator[](const Argument& argument) const {
            return argument.label ? values[*argument.label] : static_cast<std::uint8_t>(argument.value);
        }
    };

    DependenceTest dependence_test();
    Series evaluate(const Formula& formula, Frame& frame);
    Series sum_over_labels(const Formula& formula, Frame& frame);
    Series term(const Formula& formula, Frame& frame);
    Series product(const Formula& formula, Frame& frame);
    Series partial(const Series& series, unsigned axis);
    Series flat_operator(const Formula& call, Frame& frame);
    Series nabla(const Formula& call, Frame& frame, unsigned axis);
    Series determinant(const Formula& inner, Frame& frame);
    Order order(const Formula& formula, Frame& frame);
    Series derived(const Formula& call, Frame& frame);
    Series replaced(const Formula& call, Frame& frame, const Series& inner, engine::Replacement& replacement);
    Series in_twins(const Formula& formula, const Frame& frame, const engine::Twins& twins);
    Series by_metric(const Formula& call, Frame& frame);
    Derivations::Parts parts_in(Frame& frame);

    engine::Engine& engine_;
    engine::Dag& dag_;
    const Scope& scope_;
    Spacetime& spacetime_;
    Interposer* interposer_;
    Formulas* original_ = nullptr;
    FlatOperators flat_operators_;
    bool knows_flat_operators_ = true;
    DensityWeights density_weights_{scope_, *this};
    std::unordered_map<const Definition*, Body> bodies_;
    std::unordered_map<const Definition*, FormulaMemory> memories_;
    std::unordered_map<const Solve*, Body> solves_;
    Derivations derivations_{engine_};
    engine::DeepStack stack_;
};

} // namespace pnx::pn
