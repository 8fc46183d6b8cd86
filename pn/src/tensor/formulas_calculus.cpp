#include "tensor/formulas.hpp"
#include "tensor/scalar_operations.hpp"
#include "tensor/spacetime.hpp"

#include <vector>

namespace pnx::pn {

// The part of Formulas that derives: partial, vary, subs and integrate.

const Body& Formulas::body_of(const Solve& solve) {
    if (original_ != nullptr) {
        return original_->body_of(solve);
    }
    const auto known = solves_.find(&solve);
    return known != solves_.end() ? known->second
                                  : solves_.emplace(&solve, analyse(scope_, dependence_test(), solve)).first->second;
}

Derivations::Parts Formulas::parts_in(Frame& frame) {
    return [this, &frame](const Formula& formula) {
        const bool is_pair = formula.kind == Formula::Kind::pair;
        const Formula& left = is_pair ? formula.operands[0] : formula;
        std::vector<Derivations::Part> parts;
        for_each_value(scope_.dimension(), left.free, frame.values, [&] {
            parts.push_back({evaluate(left, frame), is_pair ? evaluate(formula.operands[1], frame) : Series()});
        });
        return parts;
    };
}

Series Formulas::derived(const Formula& call, Frame& frame) {
    const Formula& second = call.operands[1];
    if (call.kind == Formula::Kind::vary && second.object != nullptr && second.object->is_metric()) {
        return by_metric(call, frame);
    }
    const Series inner = evaluate(call.operands[0], frame);
    if (second.solve != nullptr) {
        const Body& body = body_of(*second.solve);
        FormulaMemory memory;
        Frame own{std::vector<std::uint8_t>(body.labels.size()), memory};
        return engine::replaced_before_rules(engine_.calculus, inner,
                                             derivations_.solution(*second.solve, body, parts_in(own)),
                                             engine_.rules.eliminations(), call.at);
    }
    switch (call.kind) {
    case Formula::Kind::subs:
        return engine::replaced_before_rules(engine_.calculus, inner, derivations_.replacement(call, parts_in(frame)),
                                             engine_.rules.eliminations(), call.at);
    case Formula::Kind::integrate:
        return derivations_.integral(call, inner, parts_in(frame));
    default:
        return derivations_.derivative(call, {inner, {}}, {evaluate(second, frame), {}}, parts_in(frame));
    }
}

Series Formulas::by_metric(const Formula& call, Frame& frame) {
    const std::vector<Argument>& slots = call.operands[1].arguments;
    if (slots[0].up != slots[1].up) {
        fail(call.operands[1].at, "vary takes the metric with both indices down, or both up");
    }
    MetricVariation& variation = spacetime_.metric_variation();
    FormulaMemory memory;
    Frame varied{frame.values, memory, frame.remainder_axes};
    const Series inner = variation.spacetime().formulas().evaluate(call.operands[0], varied);
    return variation.of(inner, frame[slots[0]], frame[slots[1]], slots[0].up, call.at);
}

} // namespace pnx::pn
