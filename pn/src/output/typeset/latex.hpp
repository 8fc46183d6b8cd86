#pragma once

#include "output/typeset/typesetter.hpp"

namespace pnx::pn {

class Typesetter;

/// These enclose equations that go into another document. In its text they start a paragraph, and inside its
/// `equation` they make a box.
inline constexpr std::string_view latex_fragment_start =
    "\\relax\\ifmmode\\vcenter\\bgroup\\hsize=0.85\\linewidth\\parshape=0\\relax\\else\\endgraf\\bgroup\\fi\n";
inline constexpr std::string_view latex_fragment_end = "\\egroup\n";

/// One equation, which needs only the package amsmath. The typesetter must be one for LaTeX.
void write_latex(Typesetter& typesetter, const Result& result, const Row& row, const Sink& sink);
/// A paragraph that says where the equations hold, or nothing.
void write_latex(Typesetter& typesetter, const std::vector<Condition>& conditions, const Sink& sink);

} // namespace pnx::pn
