#pragma once

#include "output/result.hpp"
#include "run/reporter.hpp"

/// How far a result can be trusted.
namespace pnx::pn {

/// Why a difference is not known to be zero, if it is not: "is false at order 2: ...".
std::optional<std::string> objection(const Result& difference, const Reporter& reporter);

/// Notes where a remainder ends a result, or a coefficient may be zero, while the result is written.
class Caveats {
public:
    explicit Caveats(Result& result);
    Caveats(const Caveats&) = delete;
    Caveats& operator=(const Caveats&) = delete;

    void tell(Origin statement, const Reporter& reporter) const;

private:
    void note(std::size_t component, const engine::Expansion& expansion);

    const Result& result_;
    /// The earliest end that each remainder causes, and its component.
    std::map<Origin, std::pair<engine::Order, std::size_t>> ends_;
    std::optional<std::pair<std::size_t, engine::Order>> doubt_;
};

} // namespace pnx::pn
