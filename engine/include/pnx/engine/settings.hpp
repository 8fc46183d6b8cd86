#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace pnx {

struct Progress {
    /// What is being expanded, if it has a name.
    std::string object;
    /// The lowest order that is not finished.
    int order = 0;
    /// How many terms are finished.
    std::uint64_t terms = 0;
    /// The resident size of the process, in bytes.
    std::uint64_t memory = 0;
    /// An estimate from 0 to 1 for this object, and 0 while there is none.
    double fraction = 0;
};

/// Of a context or a model. The functions are called on the thread that asked for the work, and must not use pnx.
struct Settings {
    /// 0 means every core.
    unsigned threads = 0;
    /// A cap in bytes on the resident size of the whole process. 0 is none.
    std::uint64_t memory = 0;
    /// Where terms go that do not fit under the cap. Empty means the user's cache folder.
    std::filesystem::path scratch = {};
    /// Gets warnings, notes and failed assertions, as whole lines.
    std::function<void(std::string_view)> on_message = {};
    /// Called some ten times a second during long work. If it returns false, the work throws Cancelled.
    std::function<bool(const Progress&)> on_progress = {};
};

} // namespace pnx
