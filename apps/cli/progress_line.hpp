#pragma once

#include <chrono>

#include <pnx/engine/settings.hpp>

namespace pnx::cli {

/// Shows on standard error how far a long run is: a bar on a terminal, and now and then a line in a log.
class ProgressLine {
public:
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { clear(); }

    void update(const Progress& progress);
    /// Before anything else goes to the terminal.
    void clear();

private:
    using Clock = std::chrono::steady_clock;

    bool is_terminal_;
    bool is_shown_ = false;
    Clock::time_point next_;
    Clock::time_point start_ = Clock::now();
    std::string object_;
};

} // namespace pnx::cli
