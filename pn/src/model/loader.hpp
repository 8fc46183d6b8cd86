#pragma once

#include <filesystem>

#include "syntax/tree.hpp"

namespace pnx::pn {

/// A model with all that it includes, after the catalogue.
struct Program {
    std::vector<Statement> statements;
    /// The same model as one text that needs no other file, without comments, show and assert.
    /// A loaded result is an unknown field in it.
    std::string text;
    /// Changes with anything that a result can depend on.
    std::string fingerprint;
    /// The model's own file, as it was written.
    std::string own_text;
};

std::string read_model_file(const std::filesystem::path& path, Origin wanted_at = no_origin);

Program load_program(Sources& sources, const std::filesystem::path& path, std::string text);

} // namespace pnx::pn
