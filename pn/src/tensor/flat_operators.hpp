#pragma once

#include <optional>
#include <vector>

#include "api/pn_series.hpp"
#include "language/model/formula.hpp"

namespace pnx::pn {

class Spacetime;

/// What lap and box mean in a model. They are the operators of its background, which is the metric for large c and
/// with the small constants at 0, if that is flat. In Cartesian coordinates they are sums of second derivatives.
class FlatOperators {
public:
    /// second[a,b] d_a d_b + first[a] d_a, with d_0 the derivative by x^0.
    struct Operator {
        std::vector<engine::Series> second;
        std::vector<engine::Series> first;
    };

    FlatOperators(engine::Engine& engine, Spacetime& model) : engine_(engine), dag_(engine.dag), model_(model) {}

    /// For a call of lap or box. Null stands for the sum of second derivatives. Throws MathError where the flat and the
    /// covariant operator differ and either may be meant.
    const Operator* for_call(const Formula& call);

private:
    struct Meanings {
        bool is_lap_plain = false;
        bool is_box_plain = false;
        std::optional<Operator> lap;
        std::optional<Operator> box;
    };

    bool has_metric() const;
    Meanings find_meanings();
    std::optional<std::vector<engine::Series>> background();
    bool is_minkowski(const std::vector<engine::Series>& metric) const;
    bool vanishes(const engine::Series& series);
    std::optional<Operator> laplace_beltrami(const std::vector<engine::Series>& metric,
                                             const std::vector<unsigned>& axes, int sign);
    engine::Series partial(const engine::Series& series, unsigned axis);

    engine::Engine& engine_;
    engine::Dag& dag_;
    Spacetime& model_;
    std::optional<Meanings> meanings_;
};

} // namespace pnx::pn
