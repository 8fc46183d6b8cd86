#include "model/operations.hpp"

#include <algorithm>

namespace pnx::pn {

using Kind = Formula::Kind;
using engine::SymbolKind;

std::span<const Operation> operations() {
    static constexpr std::array all{
        Operation{"diff", Kind::diff},
        Operation{"nabla", Kind::nabla},
        Operation{"lap", Kind::lap},
        Operation{"box", Kind::box},
        Operation{"det", Kind::det},
        Operation{"coeff", Kind::coeff},
        Operation{"truncate", Kind::truncate},
        Operation{"O", Kind::remainder},
        Operation{"sqrt", Kind::sqrt},
        Operation{"exp", Kind::elementary, SymbolKind::exp},
        Operation{"log", Kind::elementary, SymbolKind::log},
        Operation{"sin", Kind::elementary, SymbolKind::sin},
        Operation{"cos", Kind::elementary, SymbolKind::cos},
        Operation{"sinh", Kind::elementary, SymbolKind::sinh},
        Operation{"cosh", Kind::elementary, SymbolKind::cosh},
        Operation{"tan", Kind::quotient, SymbolKind::sin},
        Operation{"tanh", Kind::quotient, SymbolKind::sinh},
    };
    return all;
}

const Operation* find_operation(std::string_view name) {
    const auto all = operations();
    const auto found = std::ranges::find(all, name, &Operation::name);
    return found == all.end() ? nullptr : &*found;
}

} // namespace pnx::pn
