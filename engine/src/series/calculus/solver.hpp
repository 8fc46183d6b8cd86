#pragma once

#include "algebra/linear_system.hpp"
#include "series/calculus/replacement.hpp"

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace pnx::engine {

/// Solves equations order by order with the chord method: Newton's, with the Jacobian of the leading order throughout.
/// Each correction is put back into the equations before it is handed out.
class Solver {
public:
    struct Problem {
        std::vector<Equation> equations;
        std::vector<Variable> unknowns;
        std::vector<Assignment> near;
        Origin origin = no_origin;

        std::vector<Series> sources() const;
    };

    /// It works through the given power of each small constant. If none is given, they are constants like any other.
    Solver(Calculus& calculus, Problem problem, std::vector<SmallConstants::Small> ends);

    const Problem& problem() const { return problem_; }
    const std::vector<SmallConstants::Small>& ends() const { return ends_; }
    /// Series that have every divisor which the higher orders will have.
    const std::vector<Series>& foundations() const { return foundations_; }
    const Polynomial& coefficient(std::size_t unknown, Order order);
    /// The last order that is solved.
    Order reached() const { return reached_; }
    /// Whether no order after that one can have a term.
    bool is_complete() const { return is_complete_; }
    /// All that is solved so far.
    Series approximation(std::size_t unknown) const;
    const std::shared_ptr<Replacement::HiddenImages>& hidden_images() const { return hidden_images_; }

private:
    void take_start(const std::vector<Assignment>& near);
    void find_jacobian();
    std::optional<LinearSystem::Vector> normalise(Equation& equation);
    void divide_by_small_factors(Equation& equation);
    Polynomial as_scalar(const Polynomial& entry, std::size_t rank, const Variable& unknown);
    void check_leading_order(const Equation& equation, const LinearSystem::Vector& row);
    [[noreturn]] void refuse_singular();
    void solve_linear_start();
    void solve_order(Order order);
    void refuse_further_dependence(std::size_t unknown, const Polynomial& term);
    void check_leftovers(const LinearSystem::Vector& leftovers, Order order);

    Series at_approximation(const Series& series);
    Series through_smalls(const Series& series, bool leading_only = false);
    [[noreturn]] void fail(const std::string& cause) const { throw MathError(cause, {origin_}); }

    Calculus& calculus_;
    Evaluator& evaluator_;
    Dag& dag_;
    Ring& ring_;
    Problem problem_;
    /// Each is divided by the power of c at which its Jacobian starts.
    std::vector<Equation> equations_;
    std::vector<Variable> unknowns_;
    std::vector<SmallConstants::Small> ends_;
    std::vector<Series> foundations_;
    Origin origin_;
    std::shared_ptr<Replacement::HiddenImages> hidden_images_ = std::make_shared<Replacement::HiddenImages>();
    std::unique_ptr<LinearSystem> jacobian_;
    /// Where `near` is given, the order that it fixes of each unknown.
    std::vector<Order> given_orders_;
    std::vector<std::map<Order, Polynomial>> terms_;
    /// For the present terms.
    Replacement* replacement_ = nullptr;
    Order reached_ = -no_order;
    bool is_complete_ = false;
};

} // namespace pnx::engine
