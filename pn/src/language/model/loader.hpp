#pragma once

#include <pnx/pn/store.hpp>

#include "language/model/program.hpp"

namespace pnx::pn {

/// The results of a store that go by a name, or all of them if that is empty.
using FindResults = std::function<std::vector<Manifest>(const std::filesystem::path&, const std::string&)>;

/// Reads a model, and follows its include and load statements. Only a model with the latter needs `find`.
Program load_program(Sources& sources, const std::filesystem::path& path, std::string text,
                     const FindResults& find = {}, const OnFile& on_file = {});

} // namespace pnx::pn
