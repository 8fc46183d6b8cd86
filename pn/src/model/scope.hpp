#pragma once

#include <array>
#include <map>

#include "symbol/symbols.hpp"
#include "syntax/tree.hpp"

namespace pnx::pn {

inline constexpr unsigned dimension = engine::axis_count;

/// Whether a label runs over 0..3.
bool is_greek(std::string_view label);

struct Slot {
    bool spacetime = false;
    bool up = false;
};

struct Symmetry {
    SymmetryNote::Kind kind;
    std::vector<std::size_t> slots;
};

/// What a name and a rank stand for.
struct Object {
    enum class Kind : std::uint8_t {
        field,
        defined,
        light_speed,
        pi,
        signature,
        coordinate,
        position,
        delta,
        epsilon,
        differential,
        stored,
    };

    Kind kind = Kind::defined;
    std::string name;
    Origin at = no_origin;
    std::vector<Slot> slots;
    std::vector<Symmetry> symmetries;
    /// From the catalogue or a library, so a model may hide it.
    bool built_in = false;
    /// The model's own, in the place of a built-in definition.
    bool replaces_definition = false;
    bool fixed = false;
    engine::Axes axes = 0; // of a field
    unsigned axis = 0;     // of a coordinate or its differential
    std::vector<const Definition*> pieces;
    const Load* load = nullptr;

    bool is_metric() const { return name == "g" && slots.size() == 2; }
    /// The name with each slot spelled by `spell`, in its own position.
    template <class Spell> std::string spelled(const Spell& spell) const {
        std::string text = name;
        for (std::size_t i = 0; i < slots.size(); ++i) {
            text += std::string(i == 0 ? "[" : ",") + (slots[i].spacetime && slots[i].up ? "^" : "") + spell(i);
        }
        return slots.empty() ? text : text + "]";
    }
    /// As in T[^mu,nu].
    std::string with_labels() const;
};

/// The names of a model and of the catalogue under it. The statements must outlive it.
class Scope {
public:
    Scope(const Sources& sources, const std::vector<Statement>& statements);

    const std::array<std::string, dimension>& coordinates() const { return coordinates_; }
    const Object* find(const std::string& name, std::size_t rank) const;
    /// By rising rank.
    std::vector<const Object*> all_named(const std::string& name) const;
    /// In the order in which they were written.
    const std::vector<const Object*>& own_objects() const { return own_; }
    const std::map<std::string, Origin>& functions() const { return functions_; }
    const std::map<std::string, std::string>& displays() const { return displays_; }
    std::vector<std::string> names() const;

    /// The component that a digit or a coordinate's name picks, or none for a label.
    std::optional<unsigned> value_of(const Word& index) const;
    bool is_built_in(Origin origin) const { return origin != no_origin && sources_.source_of(origin).built_in; }

private:
    void set_coordinates(const CoordinateList& list);
    void add_fixed_names();
    void add_differentials();
    Object& add(Object::Kind kind, const std::string& name, std::size_t rank);
    /// None if the model hides this built-in statement.
    Object* claim(const Head& head, Object::Kind kind);
    void declare(const Declaration& declaration);
    void define(const Definition& definition);
    void set_symmetries(Object& object, const Head& head) const;
    void check_overlap(const Object& object) const;

    const Sources& sources_;
    std::array<std::string, dimension> coordinates_{"t", "x", "y", "z"};
    Origin coordinates_at_ = no_origin;
    std::map<std::pair<std::string, std::size_t>, Object> objects_;
    std::vector<const Object*> own_;
    std::map<std::string, Origin> functions_;
    std::map<std::string, std::string> displays_;
};

} // namespace pnx::pn
