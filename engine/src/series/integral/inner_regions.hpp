#pragma once

#include "algebra/integral/interval.hpp"
#include "series/small/small_constants.hpp"

/// The expansion of an integrand need not be uniform: that of sqrt(x + 1/c^2) fails for x of the size of 1/c^2. Such an
/// inner region adds orders to the integral that the integrand lacks (Beneke and Smirnov, Nucl. Phys. B 522, 321,
/// 1998). pnx does not compute those, but finds the order at which they can start.
namespace pnx::engine {

/// What a root, a divisor or a function of an integrand is expanded in.
struct ExpandedArgument {
    Series series;
    /// Whether its higher orders must be small beside the first, as in a root, or beside 1, as in an exponential.
    bool is_relative = true;
    /// A cut makes a series exact in 1/c, but leaves it a series in the small constants.
    bool is_below_cut = false;
};

std::vector<ExpandedArgument> expanded_arguments(Dag& dag, const Series& integrand);

/// The first order in 1/c, or the first power of the small constant at this place, that an inner region can change. It
/// is no_order if the expansion is uniform.
Order first_order_of_inner_regions(Evaluator& evaluator, SmallConstants& smalls, std::optional<std::size_t> small,
                                   Integrator& integrator, const Interval& interval, const Series& integrand,
                                   const std::vector<ExpandedArgument>& arguments);

} // namespace pnx::engine
