#pragma once

#include <random>

#include "series/numeric/lowering.hpp"
#include "series/numeric/rounding.hpp"

namespace pnx::engine {

/// Makes the inputs at which a form of a result is most likely to lose digits: of very different sizes, some of them
/// zero, near the zeros of its sums, and far from the origin with those sums unchanged. They are the same on every run.
class TrialPoints {
public:
    TrialPoints(const Program& program, std::size_t inputs, const std::vector<FormulaLowering::Sum>& sums);

    std::vector<double> next();
    /// Whether the point with this number has inputs of ordinary sizes, with nothing special about them.
    static bool is_plain(std::size_t number) { return number % (plain + 1) == plain; }

private:
    /// The points are of these sorts in turn.
    enum Sort : std::uint8_t {
        all_differences,
        some_differences,
        one_difference,
        one_sum,
        one_size,
        sizes,
        zeros,
        plain
    };

    /// A sum that is short enough to be solved for an input.
    struct Target {
        std::vector<Register> instructions;
        std::vector<std::size_t> inputs;
    };

    /// The distributions of the standard library differ between its implementations, but its generators do not.
    double uniform() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }
    std::size_t below(std::size_t count) { return static_cast<std::size_t>(random_() % count); }
    void move(std::vector<double>& point, const std::vector<const Target*>& targets, double distance, double shrinkage);
    double value_of(const Target& target, const std::vector<double>& point);
    bool solve(const Target& target, double wanted, std::size_t input, std::vector<double>& point);

    const Program& program_;
    std::size_t inputs_;
    std::vector<Target> differences_;
    std::vector<Target> other_sums_;
    std::vector<Rounded<double>> estimates_;
    std::mt19937_64 random_; // NOLINT(bugprone-random-generator-seed): the code must not change from run to run
    std::size_t count_ = 0;
};

} // namespace pnx::engine
