#pragma once

/// Part of the interface between the engine and pn: results as floating-point arithmetic.
#include "api/numeric_point.hpp"
#include "series/numeric/accurate_program.hpp"
