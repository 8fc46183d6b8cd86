#pragma once

#include <boost/container/static_vector.hpp>

#include "api/pn_algebra.hpp"
#include "language/model/program.hpp"

#include <array>
#include <string_view>

namespace pnx::pn {

/// Whether a field of these coordinates treats the spatial ones alike.
constexpr bool is_isotropic(engine::Axes axes, unsigned dimension) {
    return axes <= 1 || (axes | 1U) == engine::first_axes(dimension);
}

/// epsilon[i,j,k]
constexpr int levi_civita(int i, int j, int k) {
    return (j - i) * (k - i) * (k - j) / 2;
}

/// Whether a label runs over time too: it is a small Greek letter, perhaps with a number, as in mu1 or mu_1.
bool is_greek(std::string_view label);

inline constexpr std::array<std::string_view, 11> ppn_names{"ppn_G",      "ppn_gamma",  "ppn_beta",   "ppn_xi",
                                                            "ppn_alpha1", "ppn_alpha2", "ppn_alpha3", "ppn_zeta1",
                                                            "ppn_zeta2",  "ppn_zeta3",  "ppn_zeta4"};

struct Slot {
    bool spacetime = false;
    bool up = false;

    friend bool operator==(const Slot& a, const Slot& b) {
        return a.spacetime == b.spacetime && (!a.spacetime || a.up == b.up);
    }
};

struct Symmetry {
    SymmetryNote::Kind kind;
    std::vector<std::size_t> slots;

    friend bool operator==(const Symmetry&, const Symmetry&) = default;
};

inline constexpr std::uint64_t most_components = 20'000'000;

/// A value for each slot or label.
using Indices = boost::container::static_vector<std::uint8_t, 2 * largest_rank>;

/// What a name and a rank stand for.
struct Object {
    enum class Kind : std::uint8_t {
        field,
        defined,
        light_speed,
        pi,
        imaginary_unit,
        signature,
        coordinate,
        position,
        delta,
        epsilon,
        differential,
        stored,
        ppn_parameter,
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
    unsigned axis = 0;     // of a coordinate or its differential; or the place in ppn_names
    /// The coordinates that may stand in brackets after its name, in their order.
    std::vector<unsigned> arguments;
    std::optional<std::int64_t> small_order;
    std::vector<const Definition*> pieces;
    const LoadedResult* loaded = nullptr;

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

} // namespace pnx::pn
