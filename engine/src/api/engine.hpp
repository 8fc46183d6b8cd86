#pragma once

#include "series/calculus/calculus.hpp"
#include "series/rule/rules.hpp"
#include "series/small/small_constants.hpp"

namespace pnx::engine {

/// All the state of one computation. Two of these never meet.
struct Engine {
    explicit Engine(unsigned threads = 0, MemoryLimit limit = {}) : ring(threads, std::move(limit)) {}

    /// As it is shown: with the rules used, and cut off in the small constants.
    Series reduced(const Series& series) { return smalls.truncated(rules.reduced(series)); }

    Ring ring;
    Dag dag{ring};
    Evaluator evaluator{dag};
    SmallConstants smalls{evaluator};
    CoordinateNames coordinates{"t", "x", "y", "z"};
    Rules rules{evaluator, smalls, coordinates};
    Calculus calculus{evaluator, smalls, coordinates};
};

} // namespace pnx::engine
