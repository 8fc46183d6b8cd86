#include "series/leading_term.hpp"

namespace pnx::engine {

std::optional<Order> LeadingTerm::certain_order(Origin origin) const {
    if (is_unknown()) {
        throw MathError(
            "this needs the first term of an expression that is zero as far as pnx has looked, through order " +
                std::to_string(order - 1),
            {origin});
    }
    return is_found() ? std::optional(order) : std::nullopt;
}

LeadingTerm leading_term_of(Kernel& kernel, const Bounds& range, Effort effort,
                            const std::function<LeadingTerm(Order)>& term_at) {
    constexpr Order orders_at_any_cost = 6;
    const Order most_orders = effort == Effort::thorough ? 200 : 24;
    const std::uint64_t most_products = effort == Effort::thorough ? 2'000'000 : 200'000;
    const Order free_orders = orders_at_any_cost + (effort == Effort::thorough ? 2 : 0);
    std::uint64_t work_at_start = kernel.work();
    for (Order order = range.first; order <= range.last; ++order) {
        LeadingTerm term = term_at(order);
        if (!term.is_zero()) {
            term.order = order;
            return term;
        }
        const Order searched = order - range.first;
        if (effort == Effort::thorough && searched <= free_orders) {
            work_at_start = kernel.work();
        }
        if (range.last == no_order && searched >= free_orders &&
            (searched >= most_orders || kernel.work() > work_at_start + most_products)) {
            return {LeadingTerm::Outcome::unknown, order + 1};
        }
    }
    return {};
}

} // namespace pnx::engine
