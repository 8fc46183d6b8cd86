#pragma once

#include "poly/relabel.hpp"
#include "series/dag/rewriter.hpp"
#include "series/evaluator.hpp"

namespace pnx::engine {

/// Puts a plain symbol in the place of each constant that has atoms, such as (1 + w)/(2 + w), so that the computation
/// is one of polynomials. Each must have a constant of its own, here w, that occurs nowhere else. They are then
/// algebraically independent of each other and of the rest, and no term can cancel once they are put back.
class StandIns {
public:
    explicit StandIns(Evaluator& evaluator) : evaluator_(evaluator), dag_(evaluator.dag()), ring_(dag_.ring()) {}

    /// None if atoms would be left, or the constants may depend on each other.
    std::optional<std::vector<Series>> replaced(std::vector<Series> series);
    /// With an atom for each constant again.
    Block restored(const Block& block) const;
    Polynomial restored(const Polynomial& polynomial) const;

private:
    Series image_of(const Node& node);
    bool needs_sign_of_atoms(const Node& node);
    Series stand_in(const Series& constant);
    bool are_independent(const std::vector<Series>& series) const;

    Evaluator& evaluator_;
    Dag& dag_;
    Ring& ring_;
    Rewriter rewriter_{dag_, [this](const Node& node) { return image_of(node); }};
    /// The atom that each symbol stands in for.
    std::map<SymbolId, SymbolId> atoms_;
};

} // namespace pnx::engine
