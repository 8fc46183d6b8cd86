#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace pnx::cli {

/// Keeps the file of -o from taking the place of anything else that the run reads or saves.
class OverwriteGuard {
public:
    /// An empty path means standard output, which replaces nothing.
    explicit OverwriteGuard(std::filesystem::path output) : output_(std::move(output)) {}

    /// Throws InputError if the output is this file by any name, or belongs to this store.
    void protect(const std::filesystem::path& used);
    /// Throws InputError if the output holds the text that came through a pipe, as after `cat FILE |`.
    void protect_piped(std::string_view text);
    /// Repeats a refusal that concerns an existing file, since the prompt goes on after an error.
    void confirm() const;

private:
    [[noreturn]] void refuse(const std::string& victim);

    std::filesystem::path output_;
    std::string refusal_;
};

} // namespace pnx::cli
