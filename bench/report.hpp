#pragma once

#include <cstddef>

#include <benchmark/benchmark.h>

namespace pnx::bench {

/// Starts a new measurement of the peak memory.
void reset_peak_memory();
/// `bytes` is what the terms take, where they are kept.
void report(benchmark::State& state, std::size_t terms, std::size_t bytes = 0);
/// A wrong answer ends the program with a failure: a fast wrong result is no result.
void require(bool is_right, const char* what);

} // namespace pnx::bench
