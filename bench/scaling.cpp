#include "models.hpp"
#include "report.hpp"

/// A model ten times the size should cost about ten times as much.
namespace pnx::bench {
namespace {

/// The step is repeated, with its number for {0} and the next for {1}. In the assertion {0} is the number of steps.
void grow(benchmark::State& state, const char* start, const char* step, const char* assertion) {
    std::string text = start;
    for (std::int64_t i = 0; i < state.range(0); ++i) {
        text += fmt::format(fmt::runtime(step), i, i + 1);
    }
    text += fmt::format(fmt::runtime(assertion), state.range(0));
    reset_peak_memory();
    for ([[maybe_unused]] auto iteration : state) {
        std::ostringstream out;
        require(Model::from_text(text).run(out), "a large model");
    }
    report(state, 0);
}

/// Once each, since a repeated small run would find its memory already mapped, and a large one would not.
void tenfold(benchmark::internal::Benchmark* benchmark) {
    benchmark->Arg(3'000)->Arg(30'000)->Iterations(1)->UseRealTime();
}

BENCHMARK_CAPTURE(grow, fields, "", "field a{1}\n", "assert coeff(a{0}/c, 1) == a{0} order 0")->Apply(tenfold);
BENCHMARK_CAPTURE(grow, definitions, "d0 = 0\n", "d{1} = d{0} + x/c\n", "assert d{0} == {0}*x/c order 1")
    ->Apply(tenfold);
BENCHMARK_CAPTURE(grow, terms, "f = 0", " + x^{0}", "\nassert f*(x - 1) == x^{0} - 1 order 0")->Apply(tenfold);
BENCHMARK_CAPTURE(grow, rules, "", "field a{1}\nrule lap(a{1}) -> {1}\n", "assert lap(a{0}) == {0} order 0")
    ->Apply(tenfold);

} // namespace
} // namespace pnx::bench
