#pragma once

#include <ostream>
#include <string_view>

#include <pnx/pn/store.hpp>

#include "worksheet/maple/algebra.hpp"

namespace pnx::pn::worksheet {

/// All that a worksheet does to the world outside: it prints, gets messages, and reads and writes files.
class Host {
public:
    Host(Algebra& algebra, std::ostream& out, Sink on_message, std::size_t memory)
        : algebra_(algebra), out_(out), on_message_(std::move(on_message)), memory_(memory) {}

    void print(const Value& value);
    /// As it is, with no end of line.
    void write(std::string_view text);
    /// Once for each text.
    void tell(std::string_view kind, const std::string& message);
    /// Prints the signs that were assumed since the last time, so that they stand with the results that need them.
    void print_assumptions();
    /// Returns what kernelopts gives for this name: bytesused, bytesalloc, datalimit, stacklimit or cputime.
    std::optional<Rational> resource(std::string_view name) const;
    void watch_files(OnFile on_file) { on_file_ = std::move(on_file); }
    /// Tells the watcher of a file that the worksheet names. Reading and writing do so themselves.
    void announce(const std::string& path) const;
    std::string read_file(const std::string& path);
    void write_file(const std::string& path, std::string text);

    /// From now on nothing is printed, and files are written to memory only.
    void rehearse() { is_rehearsal_ = true; }
    bool is_rehearsal() const { return is_rehearsal_; }
    /// Whether anything has been printed or saved.
    bool has_done_anything() const { return has_done_anything_; }

private:
    std::string assumption_comments(std::size_t first);

    Algebra& algebra_;
    std::ostream& out_;
    Sink on_message_;
    std::size_t memory_;
    std::size_t printed_assumptions_ = 0;
    bool is_in_line_ = false;
    OnFile on_file_;
    std::map<std::string, std::string> rehearsed_files_;
    std::set<std::string> told_;
    bool is_rehearsal_ = false;
    bool has_done_anything_ = false;
};

} // namespace pnx::pn::worksheet
