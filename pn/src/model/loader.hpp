#pragma once

#include <filesystem>

#include "syntax/tree.hpp"

namespace pnx::pn {

/// Reads a file as model text. Errors are placed at `wanted_at`, if there is such a place.
std::string read_model_file(const std::filesystem::path& path, Origin wanted_at = no_origin);

/// The statements of the catalogue, then those of the model with each include in its place.
/// Includes are found beside `path`. A file that is included twice counts once.
std::vector<Statement> load_statements(Sources& sources, const std::filesystem::path& path, std::string text);

} // namespace pnx::pn
