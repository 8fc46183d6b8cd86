#pragma once

#include <numbers>
#include <tuple>

#include "api/pn_basics.hpp"
#include "output/notation/notation.hpp"
#include "output/result.hpp"

namespace pnx::pn {

/// A result as straight-line arithmetic, in Horner form and with each subexpression computed once.
class NumericProgram : engine::NumericEvaluator<std::size_t> {
public:
    struct Step {
        enum class Kind : std::uint8_t { input, number, add, subtract, multiply, divide, function, root };

        Kind kind = Kind::number;
        /// Earlier steps. For an input, `a` is its place; for a root, `b` is the degree; for a function, its
        /// SymbolKind.
        std::size_t a = 0;
        std::size_t b = 0;
        double number = 0;

        bool is_binary() const { return kind >= Kind::add && kind <= Kind::divide; }
        auto key() const { return std::tie(kind, a, b, number); }
        friend bool operator<(const Step& x, const Step& y) { return x.key() < y.key(); }
    };

    NumericProgram(Notation& notation, const std::vector<Row>& rows, const std::vector<Condition>& conditions);

    /// In the model language. The first is c, unless that is 1.
    std::vector<std::string> inputs{"c"};
    /// Such as "r > 0". Where the inputs break one, the outputs are NaN.
    std::vector<std::string> assumptions;
    /// The steps that those say are positive, as far as the inputs give them.
    std::vector<std::size_t> positive;
    std::vector<Step> steps;
    /// The step of each row.
    std::vector<std::size_t> outputs;
    /// What it would take term by term.
    std::size_t operations_before = 0;

private:
    /// A product of steps, with positive exponents, by rising step.
    using Terms = std::vector<engine::Term>;

    std::size_t sum(const engine::Polynomial& polynomial) override;
    std::size_t input(engine::SymbolId id) override { return symbols_.at(id); }
    std::size_t pi() override { return add({Step::Kind::number, 0, 0, std::numbers::pi}); }
    std::size_t root(const std::size_t& base, std::int64_t degree) override {
        return add({Step::Kind::root, base, static_cast<std::size_t>(degree)});
    }
    std::size_t elementary(engine::SymbolKind kind, const std::size_t& argument) override {
        return add({Step::Kind::function, argument, static_cast<std::size_t>(kind)});
    }
    std::size_t add(Step step);
    std::size_t combine(Step::Kind kind, std::size_t a, std::size_t b);
    std::size_t number(const engine::Rational& value);
    std::size_t power(std::size_t base, std::int64_t exponent);
    void append(Terms& terms, const engine::Polynomial& polynomial, engine::Order order);
    std::size_t horner(Terms terms);

    Notation& notation_;
    std::map<Step, std::size_t> known_;
    std::unordered_map<engine::SymbolId, std::size_t> symbols_;
    engine::DeepStack stack_;
};

} // namespace pnx::pn
