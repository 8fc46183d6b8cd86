#include <fmt/format.h>

#include "dag/matrix.hpp"
#include "run/session.hpp"

namespace pnx::pn {

void Session::tell(Origin origin, std::string_view kind, const std::string& message) const {
    if (settings_.on_message) {
        settings_.on_message(origin == no_origin ? fmt::format("{}: {}\n", kind, message)
                                                 : sources_.describe(origin, kind, message));
    }
}

engine::Monitor::Watch Session::watch_work() {
    using Clock = std::chrono::steady_clock;
    return {engine_.ring.kernel().workers().monitor(),
            [this, next = Clock::now() + std::chrono::milliseconds(100)]() mutable {
                engine_.ring.kernel().arena().survey();
                const Clock::time_point start = Clock::now();
                if (!settings_.on_progress || start < next) {
                    return;
                }
                const auto [order, terms, fraction] =
                    expander_ != nullptr ? expander_->progress() : engine::Expander::Progress{subject_order_, 0, 0};
                // The estimate goes through the whole plan, which must not slow the work.
                next = start + std::max<Clock::duration>(std::chrono::milliseconds(100), 50 * (Clock::now() - start));
                if (!settings_.on_progress(
                        {subject_, static_cast<int>(order), terms, engine::resident_bytes(), fraction})) {
                    throw Cancelled();
                }
            }};
}

void Session::tell_assumptions(Origin statement) {
    std::vector<std::string> conditions;
    for (const engine::SymbolId symbol : engine_.ring.take_assumptions()) {
        conditions.push_back(brief(engine::Polynomial::of_symbol(symbol)) + " > 0");
    }
    if (!conditions.empty()) {
        tell(statement, "note",
             fmt::format("to simplify a root or a log, pnx assumes from here on that {}", fmt::join(conditions, ", ")));
    }
}

std::string Session::brief(const engine::Polynomial& polynomial) const {
    return notation_->text(polynomial, {.most_terms = 12});
}

void Session::at_place(Origin statement, const std::function<void()>& work) const {
    try {
        work();
    } catch (const engine::MathError& error) {
        const std::string cause =
            dynamic_cast<const engine::SingularMatrix*>(&error) != nullptr
                ? "the metric is singular: its determinant is zero. A component that the model does not give is 0"
                : error.what();
        std::vector<Origin> places = error.origins;
        if (places.empty() || places[0] == no_origin || sources_.source_of(places[0]).built_in) {
            if (statement != no_origin && !sources_.source_of(statement).built_in) {
                places.insert(places.begin(), statement);
            }
        }
        std::erase(places, no_origin);
        std::string text = places.empty() ? fmt::format("error: {}\n", cause) : "";
        for (const Origin place : places) {
            const bool built_in = sources_.source_of(place).built_in;
            text += text.empty()
                        ? sources_.describe(place, "error", cause)
                        : sources_.describe(place, "note", built_in ? "in this built-in formula" : "see also here");
        }
        text.pop_back();
        throw InputError(text);
    }
}

} // namespace pnx::pn
