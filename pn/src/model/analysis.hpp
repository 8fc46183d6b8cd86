#pragma once

#include "model/formula.hpp"

/// Resolves the names of a statement and checks its indices.
namespace pnx::pn {

Body analyse(const Scope& scope, const Definition& definition);

/// An expression, or two that must have the same free labels. Those of `left` are the statement's.
Body analyse(const Scope& scope, const Expression& left, const Expression* right = nullptr);

} // namespace pnx::pn
