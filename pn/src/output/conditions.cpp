#include "output/conditions.hpp"

#include <algorithm>

namespace pnx::pn {

std::string Condition::text(Notation& notation) const {
    return notation.text(value) + (kind == Kind::positive ? " > 0" : " != 0");
}

std::vector<Condition> conditions_from(const std::vector<engine::Polynomial>& positive, const engine::Ring& ring) {
    std::vector<Condition> conditions;
    const auto add = [&](const Condition& condition) {
        if (std::ranges::count(conditions, condition) == 0) {
            conditions.push_back(condition);
        }
    };
    for (const engine::Polynomial& value : positive) {
        add({value, Condition::Kind::positive});
    }
    for (const engine::Polynomial& divisor : ring.signs().nonzero()) {
        add({divisor, Condition::Kind::nonzero});
    }
    return conditions;
}

std::string listed(const std::vector<Condition>& conditions, Notation& notation) {
    std::string list;
    for (const Condition& condition : conditions) {
        list.append(list.empty() ? "" : ", ").append(condition.text(notation));
    }
    return list;
}

} // namespace pnx::pn
