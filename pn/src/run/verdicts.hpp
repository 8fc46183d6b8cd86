#pragma once

#include "output/notation/notation.hpp"
#include "run/computation.hpp"
#include "run/reporter.hpp"

/// How far a result can be trusted.
namespace pnx::pn {

bool is_known_to_be_zero(const Computation& difference);

/// Tells what it takes as positive or as not zero, if anything.
void tell_conditions(const Computation& result, Origin statement, Notation& notation, const Reporter& reporter);

/// Why a difference is not known to be zero, if it is not: "is false at order 2: ...". It is false only with a witness.
std::optional<std::string> objection(const Computation& difference, Notation& notation, const Reporter& reporter,
                                     const std::function<void(std::size_t)>& find_names);

/// Notes where a remainder ends a result, or a coefficient may be zero, while the result is written.
class Caveats {
public:
    Caveats(Computation& result, Notation& notation);
    Caveats(const Caveats&) = delete;
    Caveats& operator=(const Caveats&) = delete;

    void tell(Origin statement, const Reporter& reporter) const;

private:
    void note(std::size_t component, const engine::Expansion& expansion);

    std::string name_of(std::size_t component) const {
        return result_.name_with(result_.values_of(result_.components[component]));
    }

    const Result& result_;
    Notation& notation_;
    /// The earliest end that each remainder causes, and its component.
    std::map<Origin, std::pair<engine::Order, std::size_t>> ends_;
    std::optional<std::pair<std::size_t, engine::Order>> doubt_;
};

} // namespace pnx::pn
