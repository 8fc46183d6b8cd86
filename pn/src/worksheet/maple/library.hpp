#pragma once

#include "worksheet/maple/evaluator.hpp"

/// Maple's library of functions, by subject.
namespace pnx::pn::worksheet {

/// simplify, coeff, degree, series and the like, and functions of numbers.
void define_formula_functions(Evaluator& evaluator);
/// map, select, sort and the like.
void define_list_functions(Evaluator& evaluator);
/// Matrix, array and the like, `with`, and the packages linalg and LinearAlgebra.
void define_array_functions(Evaluator& evaluator);
/// print, printf and the like.
void define_printing(Evaluator& evaluator, Host& host);

} // namespace pnx::pn::worksheet
