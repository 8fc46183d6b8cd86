#pragma once

#include "series/evaluator.hpp"
#include "series/schedule.hpp"

namespace pnx::engine {

/// A series as far as it was asked for and is known.
struct Expansion {
    struct Part {
        Order order;
        std::size_t terms;
        Polynomial value; // zero if only counts were asked for
    };

    std::vector<Part> parts; // the orders that are not zero
    Order remainder = 0;
    /// The O(...) that ended it early, if one did.
    Origin limited_by = no_origin;
};

/// Expands several series together, so that they share their work, and hands them out one by one.
class Expander {
public:
    Expander(Evaluator& evaluator, std::vector<Series> series, Order through, Schedule::Goal goal);

    /// At most once for each series.
    Expansion take(std::size_t index);

private:
    Expansion expand_until_unknown(const Series& series);

    Evaluator& evaluator_;
    std::vector<Series> series_;
    Order through_;
    Schedule::Goal goal_;
    std::vector<std::vector<std::pair<Order, Coefficient>>> plans_;
    std::vector<Expansion> with_remainders_;
    std::unique_ptr<Schedule> schedule_;
};

} // namespace pnx::engine
