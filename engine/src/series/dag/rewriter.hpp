#pragma once

#include <functional>

#include "runtime/flat_map.hpp"
#include "series/dag/dag.hpp"

namespace pnx::engine {

/// The one walk that maps a series to another, node by node. A policy says what becomes of a node, and is asked once
/// for each. The map is linear over numbers and powers of c.
class Rewriter {
public:
    using Policy = std::function<Series(const Node&)>;

    Rewriter(Dag& dag, Policy policy) : dag_(dag), policy_(std::move(policy)) {}

    Series operator()(const Series& series) {
        if (series.is_zero()) {
            return {};
        }
        auto known = images_.find(series.node);
        if (known == images_.end()) {
            const Series image = stack_.descend([&] { return policy_(*series.node); });
            known = images_.emplace(series.node, image).first;
        }
        return series.like_this(known->second);
    }

    /// For a policy that commutes with this node: its operation, on the images of its operands.
    Series through(const Node& node) { return dag_.with_operands(node, std::ref(*this)); }

private:
    Dag& dag_;
    Policy policy_;
    FlatMap<const Node*, Series> images_;
    DeepStack stack_;
};

} // namespace pnx::engine
