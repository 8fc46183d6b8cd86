#include <algorithm>

#include "run/session.hpp"
#include "run/verdicts.hpp"

/// The part of Session that makes a result depend on the model and on its own statement alone.
///
/// An engine remembers the signs that it has assumed and the factors that it has met, and both shape later results. So
/// a statement gets an engine that has done nothing of that kind, apart from groundwork that the statement needs too.
/// Only if there is none is a new one set up, so most models share all their work between their statements.
namespace pnx::pn {

bool Session::is_at_rest() const {
    return engine_.ring.atoms().changes() == rest_.changes;
}

bool Session::has_only_groundwork_of(const Ingredients& ingredients, bool that_assumed_signs) const {
    return std::ranges::all_of(rest_.groundwork, [&](const auto& part) {
        return ingredients.groundwork.contains(part.first) || (that_assumed_signs && !part.second);
    });
}

void Session::lay_groundwork(Origin part, const std::function<void()>& work) {
    const engine::Signs& signs = engine_.ring.signs();
    const bool was_at_rest = is_at_rest();
    const std::size_t assumptions = signs.assumptions_made();
    work();
    if (was_at_rest && !is_at_rest()) {
        rest_.changes = engine_.ring.atoms().changes();
        rest_.assumptions = signs.assumptions_made();
        // Every statement needs the part that has no place.
        if (part != no_origin) {
            rest_.groundwork[part] |= assumptions != rest_.assumptions;
        }
    }
}

void Session::begin_statement(const Ingredients& ingredients) {
    check_reading_of_metric();
    const auto lay = [&](Origin part, const std::function<void()>& work) {
        engine_.ring.signs().forget_uses_but(rest_.conditions);
        lay_groundwork(part, work);
    };
    const Object& metric = *scope_->find("g", 2);
    if (ingredients.groundwork.contains(Ingredients::inverse_metric) && !spacetime_->metric().is_missing()) {
        lay(Ingredients::inverse_metric, [&] {
            for (const Indices& indices : all_components(labels_for(metric), scope_->dimension())) {
                spacetime_->metric().entry(indices[0], indices[1], !metric.slots[0].up);
            }
        });
    }
    if (ingredients.groundwork.contains(Ingredients::theory)) {
        lay(Ingredients::theory, [&] { solved_theory(); });
    }
    for (const Solve* const solve : ingredients.solves) {
        lay(solve->at, [&] { spacetime_->formulas().solution(*solve); });
    }
    engine_.ring.signs().forget_uses_but(rest_.conditions);
    has_done_a_statement_ = true;
}

Session& Session::fresh_session() {
    spare_.reset();
    spare_ = std::make_unique<Session>(*this, Again{});
    return *spare_;
}

Session& Session::last_session() {
    if (spare_) {
        spare_->workspace_->settings = workspace_->settings;
    }
    return spare_ ? *spare_ : *this;
}

void Session::work_in(Session& session, const std::function<void()>& work) {
    if (&session == this) {
        work();
        return;
    }
    const auto watch = session.workspace_->watch_work();
    work();
    engine_.ring.stopwatch().absorb(session.engine_.ring.stopwatch());
    engine_.ring.kernel().absorb_work(session.engine_.ring.kernel());
}

Session& Session::session_at_rest(const Ingredients& ingredients) {
    // The series of a program belong to its context, so a metric that is made of them cannot go to another engine.
    Session& last = last_session();
    return has_given_metric_ || (last.is_at_rest() && last.has_only_groundwork_of(ingredients, false))
               ? last
               : fresh_session();
}

Session::Built Session::build_alone(const Request& request, bool is_summary) {
    refuse_open_dimension(request);
    const auto build_in = [&](Session& session) {
        std::optional<Computation> result;
        work_in(session, [&] {
            session.begin_statement(request.ingredients);
            result = session.build(request, is_summary);
        });
        return Built{&session, std::move(result).value()}; // NOLINT(bugprone-unchecked-optional-access)
    };
    Session& session = session_at_rest(request.ingredients);
    if (has_given_metric_ || !session.has_done_a_statement_) {
        return build_in(session);
    }
    // Earlier statements have made some of its nodes, and the order of those decides which factor is met first.
    Built built = build_in(session);
    return session.is_at_rest() ? std::move(built) : build_in(fresh_session());
}

/// Whatever an engine has met before, a difference that it finds to be zero without a further sign is zero. So an
/// assertion first tries the engine at hand, and only another outcome is left to one at rest.
bool Session::holds_at_hand(const Request& request) {
    Session& session = last_session();
    const auto has_further_sign = [&] {
        return session.engine_.ring.signs().assumptions_made() != session.rest_.assumptions;
    };
    if (has_given_metric_ || !session.has_done_a_statement_ || has_further_sign() ||
        !session.has_only_groundwork_of(request.ingredients, true)) {
        return false;
    }
    bool holds = false;
    try {
        work_in(session, [&] {
            session.begin_statement(request.ingredients);
            Computation difference = session.build(request, false);
            session.make_ready(request, difference);
            holds = !has_further_sign() && is_known_to_be_zero(difference) && !has_further_sign();
            verdict_conditions_ = holds ? session.conditions_of_verdict(request, difference) : "";
        });
    } catch (const engine::MathError&) {
        return false; // an engine at rest meets it again, unless an earlier statement was the cause
    }
    return holds;
}

} // namespace pnx::pn
