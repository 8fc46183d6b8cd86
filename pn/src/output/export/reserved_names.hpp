#pragma once

#include <cstdint>
#include <string>

namespace pnx::pn {

enum class Target : std::uint8_t { c, fortran, python, maple, form };

/// The name, with a _ after it if the language or the generated code has another use for it.
std::string free_name(Target target, std::string name);

} // namespace pnx::pn
