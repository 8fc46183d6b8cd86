#pragma once

#include <string>
#include <vector>

namespace pnx {

struct OutputOptions {
    /// One of format_names().
    std::string format = "text";
    /// Compute every term, but write only how many there are.
    bool summary = false;
    /// Never use index notation.
    bool components = false;
    /// For latex and html: only the equations.
    bool fragment = false;
    /// For formats that define or compute something. A second result gets a 2 after it.
    std::string name = "result";
    /// Only the component where the free labels have these values. Empty means all.
    std::vector<int> index = {};
};

std::vector<std::string> format_names();

} // namespace pnx
