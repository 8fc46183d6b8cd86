#pragma once

#include "series/evaluator.hpp"

namespace pnx::engine {

/// All the state of one computation. Two of these never meet.
struct Engine {
    explicit Engine(unsigned threads = 0) : ring(threads) {}

    Ring ring;
    Dag dag{ring};
    Evaluator evaluator{dag};
};

} // namespace pnx::engine
