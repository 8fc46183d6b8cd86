#pragma once

#include "language/model/scope.hpp"

#include <memory>
#include <vector>

namespace pnx::pn {

/// An index label as it stands free in a formula or is summed in it.
struct Label {
    std::size_t id = 0; // its place in Body::labels
    bool greek = false;
    bool up = false;
    Origin at = no_origin;
    /// Whether it stands where a Greek label could: in a spacetime slot, or as a direction.
    bool has_room_for_time = false;

    unsigned first_value() const { return greek ? 0 : 1; }
};

/// Throws MathError if a list of them all would pass the limit.
inline void check_number_of_components(const std::vector<Label>& labels, unsigned dimension) {
    std::uint64_t count = 1;
    for (const Label& label : labels) {
        count *= dimension - label.first_value();
    }
    if (count > most_components) {
        fail(labels[0].at, "this tensor has more than 20 million components, which is the limit");
    }
}

/// What is written in a slot or as a direction.
struct Argument {
    std::optional<std::size_t> label;
    unsigned value = 0;
    bool up = false;
    /// The name of the time coordinate as a direction: d/dt, which is c times d/dx^0.
    bool is_time = false;
    Origin at = no_origin;
    Origin end = no_origin;
    /// As a direction: the derivative by this constant.
    const Object* constant = nullptr;
};

/// An expression whose names are resolved and whose indices are checked.
struct Formula {
    enum class Kind : std::uint8_t {
        number,
        object,
        sum,
        product,
        power,
        diff,
        nabla,
        lap,
        box,
        det,
        coeff,
        truncate,
        after_rules,
        remainder,
        sqrt,
        elementary,
        quotient, // `function` over its partner, as in tan
        reciprocal,
        acos,
        asinh,
        acosh,
        atanh,
        function,
        partial,
        vary,
        subs,
        integrate,
        pair,     // two sides with the same labels, which mean nothing outside it
        solution, // the name of a solve statement
        infinity, // as a limit; `inverted` for the negative one
    };

    Kind kind = Kind::number;
    /// Subtracted, in a sum, or divided by, in a product.
    bool inverted = false;
    /// A plain 0 or an O(...), which takes on the labels around it.
    bool fits_anywhere = false;
    engine::SymbolKind function = engine::SymbolKind::exp;
    Origin at = no_origin;
    Origin operator_at = no_origin;
    const Expression* source = nullptr;
    const Object* object = nullptr;
    const Solve* solve = nullptr;
    /// In the order in which they first occur.
    std::vector<Label> free;
    std::vector<Label> summed;
    std::vector<Argument> arguments;
    std::vector<Formula> operands;

    bool is_calculus() const { return kind >= Kind::partial; }

    /// Calls visit(formula) for this one and all inside it.
    template <class Visit> void for_each_part(const Visit& visit) const {
        std::vector<const Formula*> open{this};
        while (!open.empty()) {
            const Formula& part = *open.back();
            open.pop_back();
            visit(part);
            for (const Formula& operand : part.operands) {
                open.push_back(&operand);
            }
        }
    }
};

/// The right side of a definition, or the sides of another statement, which share their labels.
struct Body {
    std::vector<std::string> labels;
    /// The slots on the left of a definition.
    std::vector<Argument> head;
    Formula left;
    Formula right;
    /// Of a definition. The formulas point into it.
    std::shared_ptr<const Expression> tree;
};

} // namespace pnx::pn
