#pragma once

#include "typeset/typesetter.hpp"

namespace pnx::pn {

/// One equation, which needs only the package amsmath.
void write_latex(const Result& result, const Row& row, const Sink& sink);

} // namespace pnx::pn
