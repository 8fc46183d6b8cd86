#pragma once

#include <tuple>
#include <vector>

#include "tensor/blocks/index_algebra.hpp"
#include "tensor/spacetime.hpp"

namespace pnx::pn {

/// A model's objects and formulas in index notation. A Greek index is split into time, 0, and space, 1, and each choice
/// gives a block: a tensor in space. blocks.cpp has the objects, block_formulas.cpp and block_calculus.cpp the
/// formulas, and block_metric.cpp the metric.
class Blocks {
public:
    /// The part of an object that a field of the engine stands for.
    struct Place {
        const Object* object;
        Indices block;
        friend bool operator==(const Place&, const Place&) = default;
    };

    /// `components` gives the checked formulas. `ricci` may take the place of the catalogue's definition.
    Blocks(engine::Engine& engine, Spacetime& components, engine::IndexRules* rules, const Definition* ricci)
        : engine_(engine), dag_(engine.dag), components_(components), scope_(components.scope()),
          algebra_(engine, rules), ricci_(ricci) {}

    /// partial, vary and subs act before rules do, so they are left to blocks without rules.
    void derive_in(Blocks& without_rules) {
        without_rules_ = &without_rules;
        without_rules.leaves_out_rules_ = true;
    }

    /// For blocks without rules: the rules that will act on what they derive.
    void expect_rules(std::vector<engine::Elimination> rules) { later_rules_ = std::move(rules); }

    IndexAlgebra& algebra() { return algebra_; }
    /// Its labels are the numbers of its spatial slots.
    Indexed block(const Object& object, const Indices& block, SlotSet up);
    /// With its free indices in the order of the labels of the left side.
    Series side(const Body& body, const Formula& formula, const Indices& block,
                engine::Axes remainder_axes = engine::all_axes);
    engine::FieldId field(const Object& object, const Indices& block);
    const std::map<engine::FieldId, Place>& places() const { return places_; }

    /// What has stood under a root, or in a power that is not whole, with its place.
    const std::vector<std::pair<Origin, Series>>& radicands() const { return radicands_; }
    /// These must be zero if the metric is to be symmetric.
    const std::vector<Series>& asymmetries() const { return asymmetries_; }
    bool has_used_metric() const { return !metric_.empty(); }

private:
    using Memory = std::map<std::pair<const Formula*, std::uint32_t>, Indexed>;
    struct Frame {
        std::vector<std::uint8_t> values;
        Memory& memory;
        engine::Axes remainder_axes = engine::all_axes;

        std::uint8_t operator[](const Argument& argument) const;
    };
    /// The given metric is diag(a, b delta) at order 0, plus the rest.
    struct Limit {
        std::array<Series, 2> diagonal;
        std::array<Indexed, 3> rest;
    };
    using Key = std::tuple<const Object*, std::uint64_t, SlotSet>;

    Indexed build(const Object& object, const Indices& indices, SlotSet up);
    Indexed kronecker(const Indices& block);
    Indexed build_in_place(const Object& object, const Indices& block);
    Indexed defined(const Object& object, const Indices& block);

    Indexed evaluate(const Formula& formula, Frame& frame);
    Indexed term(const Formula& formula, Frame& frame);
    Indexed product(const Formula& formula, Frame& frame);
    /// With `postponed`, a replacement of the dimension is left there for the caller to make.
    Indexed derived(const Formula& call, Frame& frame, engine::Replacement** postponed = nullptr);
    Indexed derived_before_rules(const Formula& call, Frame& frame);
    Derivations::Parts parts_in(Frame& frame);
    Indexed partial(const Indexed& tensor, std::uint8_t value, std::size_t label);
    Indexed nabla(const Formula& call, Frame& frame, std::uint8_t value, std::size_t label);
    /// With these labels in its slots.
    Indexed labelled(const Object& object, const Indices& indices, SlotSet up, const Indexed::Labels& labels);

    /// In the position in which it is given, by the number of spatial indices.
    Indexed given_metric(unsigned spatial);
    Indexed read_metric(unsigned spatial);
    const Limit& limit();
    /// Both blocks of the tensor that the given metric turns into `source`, in the index `label`.
    std::array<Indexed, 2> solve(const std::array<Indexed, 2>& source, std::size_t label,
                                 const Indexed::Labels& others);
    Series to_the_dimension(const Series& base, Origin at);
    Series determinant(const Formula& inner);

    engine::Engine& engine_;
    engine::Dag& dag_;
    Spacetime& components_;
    const Scope& scope_;
    IndexAlgebra algebra_;
    const Definition* ricci_;
    Blocks* without_rules_ = nullptr;
    bool leaves_out_rules_ = false;
    std::vector<engine::Elimination> later_rules_;
    Derivations derivations_{engine_};
    /// No value marks a block that is being built.
    std::map<Key, std::optional<Indexed>> blocks_;
    std::map<Key, std::array<Indexed, 2>> solved_;
    std::map<const Definition*, Memory> memories_;
    std::map<engine::FieldId, Place> places_;
    std::map<unsigned, Indexed> metric_;
    std::optional<Limit> limit_;
    std::deque<std::unique_ptr<engine::Substitution>> line_element_readers_;
    std::vector<std::pair<Origin, Series>> radicands_;
    std::vector<Series> asymmetries_;
    engine::DeepStack stack_;
};

/// Every block of a tensor with these labels, the last changing fastest.
inline std::vector<Indices> all_blocks(const std::vector<Label>& labels) {
    return all_components(labels, 2);
}

/// Those of the labels that are spatial at these values.
Indexed::Labels spatial_labels(const std::vector<Label>& labels, const std::vector<std::uint8_t>& values);

/// The numbers of the slots of a block that are spatial.
Indexed::Labels spatial_slots(const Indices& block);

} // namespace pnx::pn
