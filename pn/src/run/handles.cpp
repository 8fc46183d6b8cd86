#include "run/components.hpp"
#include "run/session.hpp"
#include "syntax/parser.hpp"

/// The part of a session that takes and gives the series of a program.
namespace pnx::pn {

void Session::set_metric(std::vector<Series> entries) {
    spacetime_->set_metric(std::move(entries));
    // So that index notation knows the fields, which no formula has asked for.
    for (const Object* const field : scope_->own_objects()) {
        spacetime_->component(*field, {}, 0);
    }
}

Series Session::series(const std::string& expression) {
    const auto watch = watch_work();
    const Source& source = sources_.add("<expression>", expression);
    Series found;
    at_place(source.start, [&] {
        const auto request = prepare({source.start, Parser(source).lone_expression(), std::nullopt, 0});
        if (!request->body.left.free.empty()) {
            fail(source.start, "a series is one component, so it has no free label; write a digit, as in ricci[0,1]");
        }
        found = evaluate(*request, false).series[0];
    });
    return found;
}

void Session::write(const std::string& name, const Series& series, Order order, Writer& writer) {
    check_order(order);
    const auto watch = watch_work();
    at_place(no_origin, [&] {
        Result result = blank_result({}, {}, writer.options().summary);
        subject_ = result.name = one_line(name);
        result.name_with = [&](const auto&) { return result.name; };
        result.order = order;
        result.series = {engine_.rules.reduced(series)};
        result.expand = [&](const auto& wanted, const auto& visit) {
            using Goal = engine::Schedule::Goal;
            expand_components(engine_, result, wanted, result.is_summary ? Goal::counts : Goal::values, nullptr, visit,
                              expander_);
        };
        offer_names(name, false);
        writer.write(result);
        tell_assumptions(no_origin);
    });
}

} // namespace pnx::pn
