#include <set>

#include <fmt/core.h>

#include "model/analysis.hpp"
#include "tensor/spacetime.hpp"

namespace pnx::pn {
namespace {

using Kind = Object::Kind;

SlotSet slots_where(const Object& object, bool Slot::*property) {
    SlotSet set = 0;
    for (std::size_t i = 0; i < object.slots.size(); ++i) {
        set |= static_cast<SlotSet>(object.slots[i].*property) << i;
    }
    return set;
}

} // namespace

std::vector<Label> labels_for(const Object& object) {
    std::vector<Label> labels;
    for (const Slot& slot : object.slots) {
        labels.push_back({labels.size(), slot.spacetime});
    }
    return labels;
}

SlotSet own_position(const Object& object) {
    return slots_where(object, &Slot::up) & slots_where(object, &Slot::spacetime);
}

Spacetime::Spacetime(engine::Engine& engine, const Scope& scope, Interposer* interposer)
    : engine_(engine), dag_(engine.dag), scope_(scope), interposer_(interposer), metric_(*scope.find("g", 2)) {
    engine::Symbols& symbols = engine.ring.symbols();
    for (unsigned axis = 0; axis < dimension; ++axis) {
        const std::string& name = scope.coordinates()[axis];
        coordinates_[axis] = dag_.symbol(symbols.add_coordinate(name, axis));
        differentials_[axis] = dag_.symbol(symbols.jet(symbols.add_field({"d" + name})));
    }
    for (const auto& [name, at] : scope.functions()) {
        functions_.emplace(name, symbols.add_field({name}));
    }
}

Spacetime::Compiled& Spacetime::compiled(const Definition& definition) {
    auto entry = compiled_.find(&definition);
    if (entry == compiled_.end()) {
        entry = compiled_.emplace(&definition, Compiled{analyse(scope_, definition), {}}).first;
    }
    return entry->second;
}

std::vector<const Object*> Spacetime::dependencies(const Object& object) {
    std::vector<const Object*> used;
    for (const Definition* const piece : object.pieces) {
        body_of(*piece).right.for_each_part([&](const Formula& part) {
            if (part.object != nullptr || part.kind == Formula::Kind::nabla) {
                used.push_back(part.object != nullptr ? part.object : scope_.find("conupdndn", 3));
            }
        });
    }
    return used;
}

void Spacetime::check_definitions() {
    // One component may use another of its own name, so a circle of names is only a reason to look.
    std::vector<const Object*> suspects;
    std::unordered_map<const Object*, bool> is_open;
    const auto visit = [&](const auto& self, const Object& object) -> void {
        if (const auto [entry, is_new] = is_open.try_emplace(&object, true); !is_new || object.built_in) {
            if (entry->second && !object.built_in) {
                suspects.push_back(&object);
            }
            return;
        }
        for (const Object* const used : dependencies(object)) {
            stack_.descend([&] { self(self, *used); });
        }
        is_open[&object] = false;
    };
    for (const Object* const object : scope_.own_objects()) {
        visit(visit, *object);
    }
    if (!metric_.built_in || scope_.find("ds2", 0) != nullptr) {
        suspects.push_back(&metric_);
    }
    for (const Object* const object : suspects) {
        for (const Indices& indices : all_components(labels_for(*object))) {
            component(*object, indices, own_position(*object));
        }
    }
}

/// The catalogue's claims of symmetry hold for its own formulas, not for what a model puts in their place.
bool Spacetime::keeps_symmetries(const Object& object) {
    if (object.kind == Kind::field || object.symmetries.empty() ||
        std::ranges::none_of(scope_.own_objects(), &Object::replaces_definition)) {
        return true;
    }
    std::set<const Object*> seen{&object};
    for (std::vector<const Object*> open{&object}; !open.empty();) {
        const Object& next = *open.back();
        open.pop_back();
        if (next.replaces_definition) {
            return false;
        }
        for (const Object* const used : next.built_in ? dependencies(next) : std::vector<const Object*>()) {
            if (seen.insert(used).second) {
                open.push_back(used);
            }
        }
    }
    return true;
}

Series Spacetime::component(const Object& object, Indices indices, SlotSet up) {
    up = object.fixed ? own_position(object) : up & slots_where(object, &Slot::spacetime);
    int sign = 1;
    if (!object.symmetries.empty() && interposer_ == nullptr) {
        if (!keeps_symmetries_.contains(&object)) {
            keeps_symmetries_.emplace(&object, keeps_symmetries(object));
        }
        sign = keeps_symmetries_[&object] ? move_to_first_twin(object.symmetries, up, indices) : 1;
    }
    if (sign == 0) {
        return {};
    }
    const std::pair key(&object, packed(indices) << largest_rank | up);
    if (const auto [entry, is_new] = components_.try_emplace(key); !is_new) {
        if (const std::optional<Series>& known = entry->second) {
            return known->scaled(sign);
        }
        const Definition* const piece = piece_for(object, indices);
        fail(piece != nullptr ? piece->name.at : object.at, fmt::format("'{}' is defined by itself", object.name));
    }
    try {
        const Series value = stack_.descend([&] { return build(object, indices, up); });
        components_[key] = value;
        return value.scaled(sign);
    } catch (engine::MathError& error) {
        components_.erase(key);
        // A circle through the catalogue is best shown at the model's own definition in it.
        if (!object.built_in && object.at != no_origin &&
            (error.origins.empty() || scope_.is_built_in(error.origins[0]))) {
            const Definition* const piece = piece_for(object, indices);
            error.origins.insert(error.origins.begin(), piece != nullptr ? piece->name.at : object.at);
        }
        throw;
    } catch (...) {
        components_.erase(key);
        throw;
    }
}

std::optional<Series> Spacetime::if_built(const Object& scalar) const {
    const auto entry = components_.find(std::pair(&scalar, std::uint32_t{0}));
    return entry == components_.end() ? std::nullopt : entry->second;
}

Series Spacetime::build(const Object& object, const Indices& indices, SlotSet up) {
    if (const auto given = interposer_ != nullptr ? interposer_->component(object, indices, up) : std::nullopt) {
        return *given;
    }
    if (object.is_metric()) {
        return build_metric(indices, up);
    }
    const SlotSet moved = up ^ own_position(object);
    if (moved == 0) {
        return build_in_place(object, indices);
    }
    const auto slot = static_cast<std::size_t>(std::countr_zero(moved));
    std::vector<engine::Dag::Pair> terms;
    Indices other = indices;
    for (other[slot] = 0; other[slot] < dimension; ++other[slot]) {
        if (const Series factor = metric(indices[slot], other[slot], has_slot(up, slot)); !factor.is_zero()) {
            terms.emplace_back(factor, component(object, other, up ^ (1U << slot)));
        }
    }
    return dag_.sum_of_products(terms);
}

Series Spacetime::build_in_place(const Object& object, const Indices& indices) {
    switch (object.kind) {
    case Kind::pi:
        return dag_.symbol(engine_.ring.atoms().pi());
    case Kind::field:
        return field(object, indices);
    case Kind::defined:
        return defined(piece_for(object, indices), indices);
    case Kind::light_speed:
        return dag_.number(1).shifted(-1);
    case Kind::signature:
        return signature();
    case Kind::coordinate:
        return coordinates_[object.axis];
    case Kind::position:
        return coordinates_[indices[0]];
    case Kind::differential:
        return differentials_[indices.empty() ? object.axis : indices[0]];
    case Kind::stored:
        return loaded(object, indices);
    case Kind::delta:
        return dag_.number(indices[0] == indices[1] ? 1 : 0);
    case Kind::epsilon:
        return dag_.number((indices[1] - indices[0]) * (indices[2] - indices[0]) * (indices[2] - indices[1]) / 2);
    }
    return {};
}

const Definition* Spacetime::piece_for(const Object& object, const Indices& indices) const {
    const auto covers = [&](const Index& index, std::uint8_t value) {
        const std::optional<unsigned> fixed = scope_.value_of(index);
        return fixed ? *fixed == value : value != 0 || is_greek(index.text);
    };
    const auto piece = std::ranges::find_if(object.pieces, [&](const Definition* definition) {
        return std::equal(definition->indices.begin(), definition->indices.end(), indices.begin(), covers);
    });
    return piece == object.pieces.end() ? nullptr : *piece;
}

Series Spacetime::defined(const Definition* piece, const Indices& indices) {
    if (piece == nullptr) {
        return {};
    }
    Compiled& definition = compiled(*piece);
    Frame frame{std::vector<std::uint8_t>(definition.body.labels.size()), definition.memory};
    for (std::size_t i = 0; i < indices.size(); ++i) {
        if (const std::optional<std::size_t> label = definition.body.head[i].label) {
            frame.values[*label] = indices[i];
        }
    }
    return evaluate(definition.body.right, frame);
}

Series Spacetime::field(const Object& object, const Indices& indices) {
    engine::Symbols& symbols = engine_.ring.symbols();
    const std::string name = object.spelled([&](std::size_t i) { return std::to_string(indices[i]); });
    const engine::FieldId id = symbols.declare(name, object.axes);
    places_.try_emplace(id, &object, indices);
    return dag_.symbol(symbols.jet(id));
}

std::optional<std::pair<const Object*, Indices>> Spacetime::place_of(engine::FieldId field) const {
    const auto place = places_.find(field);
    return place == places_.end() ? std::nullopt : std::optional(place->second);
}

} // namespace pnx::pn
