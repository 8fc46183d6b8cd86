#include "models.hpp"
#include "report.hpp"

namespace pnx::bench {
namespace {

void capped(benchmark::State& state) {
    constexpr std::size_t terms = 38'656'044;
    Settings settings;
    settings.memory = static_cast<std::uint64_t>(state.range(0)) << 20U;
    reset_peak_memory();
    for ([[maybe_unused]] auto iteration : state) {
        Model model = Model::from_text(lopsided_metric(20), settings);
        require(count_terms(model, "ricci", 20) == terms, "ricci under a cap");
    }
    report(state, terms);
    state.counters["cap_MiB"] = static_cast<double>(state.range(0));
    require(state.counters["peak_MiB"] <= state.counters["cap_MiB"], "the peak is above the cap");
}

BENCHMARK(capped)->Arg(56)->Arg(64)->Arg(80)->Arg(96)->Arg(128)->Arg(256)->Arg(512)->UseRealTime();

} // namespace
} // namespace pnx::bench
