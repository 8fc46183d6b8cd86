#include <set>

#include "tensor/spacetime.hpp"

/// What follows from which objects a definition uses.
namespace pnx::pn {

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
    if (object.kind == Object::Kind::field || object.symmetries.empty() ||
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

} // namespace pnx::pn
