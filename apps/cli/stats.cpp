#include "stats.hpp"

#include <sys/resource.h>

#include <fmt/core.h>

namespace pnx::cli {

std::string describe(const pn::Statistics& statistics) {
    constexpr double mebibyte = 1 << 20;
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return fmt::format("reading the model    {:9.3f} s\n"
                       "planning             {:9.3f} s    {} series in {} symbols\n"
                       "computing            {:9.3f} s    {} products of terms, on {} thread{}\n"
                       "sorting and writing  {:9.3f} s\n"
                       "peak memory          {:9.1f} MiB  {:.1f} MiB of it for large polynomials\n",
                       statistics.seconds_reading, statistics.seconds_planning, statistics.series, statistics.symbols,
                       statistics.seconds_computing, statistics.products, statistics.threads,
                       statistics.threads == 1 ? "" : "s", statistics.seconds_writing,
                       static_cast<double>(usage.ru_maxrss) * 1024 / mebibyte,
                       static_cast<double>(statistics.peak_term_bytes) / mebibyte);
}

} // namespace pnx::cli
