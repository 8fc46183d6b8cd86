#pragma once

#include "series/numeric/lowering.hpp"

namespace pnx::engine {

/// Floating-point code for expansions, which is as accurate as the formulas that were typed.
///
/// No one form of a result is best. The typed one keeps the digits of x - a, which the multiplied-out one loses far
/// from the origin. The multiplied-out one has lost the terms that cancel in a curvature, and the divisors that cancel
/// at a horizon. So this builds several forms, compares their error bounds at hard points, and takes the cheapest that
/// is nowhere much worse than another. If there is none, the code computes more than one, and chooses as it runs.
class AccurateProgram {
public:
    struct Result {
        /// The series that was expanded. If it is not at hand, this is zero.
        Series series;
        std::vector<Expansion::Part> parts;
    };

    /// The program reads c, if it `has_c`, and then these inputs. Throws MathError if a result is complex.
    AccurateProgram(Evaluator& evaluator, std::vector<Result> results, std::vector<SymbolId> inputs, bool has_c,
                    Program::Range range = Program::Range::of_double);

    /// Gives the register of a polynomial in the inputs.
    Register add(const Polynomial& polynomial);
    /// Gives the register of each result. They need only be right where all of `positive` are.
    std::vector<Register> choose_forms(std::span<const Register> positive);
    /// Gives the value of the first result, by the form that is best at this very point.
    double value_at(std::span<const long double> point);

    const Program& program() const { return program_; }
    /// The number of operations of the multiplied-out form, term by term.
    std::size_t plain_operations() const { return polynomials_.plain_operations(); }

private:
    /// This is the order in which the code prefers them, where it cannot tell which is better.
    enum Form : std::uint8_t { typed, collected, recentred, one_fraction, multiplied_out, form_count };
    using Forms = std::array<std::optional<Register>, form_count>;
    /// It has a bit for each form.
    using FormSet = unsigned;

    /// What the trial points have shown of one result.
    struct Evidence {
        /// For each point, the forms that were good there.
        std::set<FormSet> good;
        /// The forms whose value is another, which they may be outside the domain of a root.
        FormSet different = 0;
        std::size_t points = 0;
    };

    void add_other_forms();
    std::vector<Evidence> run_trials(std::span<const Register> positive);
    std::vector<FormSet> sets_by_cost() const;
    bool is_polynomial_in_gradients(const Result& result) const;

    Evaluator& evaluator_;
    std::vector<Result> results_;
    std::vector<SymbolId> inputs_;
    Program program_;
    InputRegisters registers_;
    std::size_t input_count_;
    PolynomialLowering polynomials_{evaluator_.dag().ring(), program_, registers_};
    FormulaGraph graph_{evaluator_.dag().ring()};
    FormulaLowering formulas_{graph_, program_, registers_};
    std::vector<Forms> forms_;
};

} // namespace pnx::engine
