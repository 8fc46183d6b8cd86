#pragma once

#include <pnx/engine/context.hpp>
#include <pnx/pn/model.hpp>
