#pragma once

#include "api/pn_numeric.hpp"
#include "output/notation/notation.hpp"
#include "output/result.hpp"

namespace pnx::pn {

/// A result as straight-line arithmetic, with the names of its inputs and the checks of its conditions.
class NumericProgram {
public:
    NumericProgram(Notation& notation, engine::Evaluator& evaluator, const std::vector<Row>& rows,
                   const std::vector<Condition>& conditions);

    const engine::Program& program() const { return code_.program(); }
    /// The number of operations that the multiplied-out form would take term by term.
    std::size_t plain_operations() const { return code_.plain_operations(); }

    /// They are in the model language. The first is c, unless that is 1.
    std::vector<std::string> inputs;
    /// These are the values that the conditions are about, as far as the inputs give them.
    std::vector<std::pair<engine::Register, Condition::Kind>> checks;
    /// There is one for each row.
    std::vector<engine::Register> outputs;

private:
    std::vector<engine::SymbolId> symbols_;
    bool has_c_;
    engine::AccurateProgram code_;
};

} // namespace pnx::pn
