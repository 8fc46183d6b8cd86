#pragma once

/// With pn_algebra.hpp, pn_series.hpp and pn_numeric.hpp, this is the interface between the engine and pn, which
/// includes no other private header of the engine. None of the four is installed. This one has numbers, errors and
/// small tools.
#include "number/order.hpp"
#include "number/rational.hpp"
#include "runtime/deep_stack.hpp"
#include "runtime/flat_map.hpp"
#include "runtime/math_error.hpp"
#include "runtime/scratch.hpp"
#include "symbol/axes.hpp"
