#pragma once

#include <filesystem>
#include <functional>
#include <streambuf>
#include <string>

namespace pnx::cli {

/// Standard output, or a file that appears whole or not at all. A failed write throws ResourceError.
class OutputFile : public std::streambuf {
public:
    /// An empty path means standard output.
    /// `before_terminal` is called before text goes to a terminal.
    OutputFile(const std::filesystem::path& path, std::function<void()> before_terminal);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile() override;

    /// Puts the file in its place.
    void commit();

    /// Removes the half-written file. Safe in a signal handler.
    static void abandon();

protected:
    std::streamsize xsputn(const char* text, std::streamsize size) override;
    int_type overflow(int_type letter) override;
    int sync() override;

private:
    void write_all(std::string_view text) const;
    [[noreturn]] void fail() const;

    std::function<void()> before_terminal_;
    std::string name_;
    std::filesystem::path target_;
    std::string draft_;
    int descriptor_ = 1;
    bool is_terminal_ = false;
    std::string pending_;
};

} // namespace pnx::cli
