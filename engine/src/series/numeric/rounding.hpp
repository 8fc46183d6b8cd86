#pragma once

#include "series/numeric/program.hpp"

/// Running error analysis (Higham, Accuracy and Stability of Numerical Algorithms, 2002, section 3.3): beside each
/// value goes a bound on what rounding has done to it. The inputs count as exact.
namespace pnx::engine {

template <class Real> struct Rounded {
    Real value = 0;
    /// It is huge, or NaN, if nothing is known.
    Real error = 0;
};

/// Executes one instruction, whose operands are among the estimates. Real is double or long double.
template <class Real>
Rounded<Real> execute(const Instruction& instruction, std::span<const Real> inputs,
                      std::span<const Rounded<Real>> estimates);

/// Gives the estimate of every instruction.
template <class Real> std::vector<Rounded<Real>> execute(const Program& program, std::span<const Real> inputs);

/// Adds the instructions that compute error bounds to a program.
class ErrorBounds {
public:
    explicit ErrorBounds(Program& program) : program_(program) {}

    static constexpr std::size_t longest_last_form_with_bound = 1000;

    /// Picks among several forms of one value while the program runs. A later form wins if its bound is lower and it
    /// lies within the bound so far, so the outcome is never far worse than the first form. That holds without the
    /// later bound too, so a long last form gets none.
    Register most_accurate(std::span<const Register> forms);

private:
    Register bound_of(Register result);

    Program& program_;
    std::unordered_map<Register, Register> bounds_;
};

} // namespace pnx::engine
