#include "output/conditions.hpp"

namespace pnx::pn {

std::string Condition::text(Notation& notation) const {
    return notation.text(value) + (kind == Kind::positive ? " > 0" : " != 0");
}

std::string listed(const std::vector<Condition>& conditions, Notation& notation) {
    std::string list;
    for (const Condition& condition : conditions) {
        list.append(list.empty() ? "" : ", ").append(condition.text(notation));
    }
    return list;
}

} // namespace pnx::pn
