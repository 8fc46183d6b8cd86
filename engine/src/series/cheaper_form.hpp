#pragma once

#include "series/evaluator.hpp"

namespace pnx::engine {

/// The series as they are, or regrouped if a trial at low orders shows that to take fewer products.
/// The trial counts products, not time, so every run makes the same choice.
std::vector<Series> cheaper_form(Evaluator& evaluator, std::vector<Series> series, Order through);

} // namespace pnx::engine
