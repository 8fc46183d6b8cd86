#pragma once

#include <algorithm>
#include <any>
#include <cstddef>
#include <cstdint>

#include <pnx/engine/settings.hpp>

#include "api/engine.hpp"
#include "series/kept_expansions.hpp"
#include "text/speller.hpp"

namespace pnx::engine {

/// What a context, its series and its models have in common.
class Workspace {
public:
    explicit Workspace(Settings given)
        : settings(std::move(given)),
          engine(settings.threads,
                 {static_cast<std::size_t>(std::min<std::uint64_t>(settings.memory, SIZE_MAX)), settings.scratch}) {}

    /// Keeps to the memory cap and reports progress while it lives.
    Monitor::Watch watch_work();
    void tell(const std::string& line) const;
    /// A sentence on what these series take as positive or as not zero, if it has not been said before, or nothing.
    std::string new_assumptions(Speller& speller, std::span<const Series> series);

    Settings settings;
    Engine engine;
    CoordinateNames& coordinates = engine.coordinates;
    /// The scalars that a program can name. No axes stand for a name that a model has defined.
    std::map<std::string, std::optional<Axes>> fields;
    KeptExpansions kept;
    /// The text that the origins of the nodes refer to. Only the layer above knows its type.
    std::any sources;

    /// What is being worked on.
    std::string subject;
    Order subject_order = 0;
    const Expander* expander = nullptr;

private:
    std::set<std::string> told_;
};

/// A sentence on what a result takes as positive and as not zero, or nothing.
std::string note_on_conditions(Speller& speller, const std::vector<Polynomial>& positives,
                               const std::vector<Polynomial>& divisors);

/// Throws InputError if it passes the limit.
void check_order(Order order);

/// The end of a message about something of which Ring::seems_zero() holds.
inline constexpr std::string_view undecided =
    "which is zero at sample points, but by no relation that pnx knows, so it cannot decide";
/// Whether it is small enough to be sampled, and seems zero.
bool is_in_doubt(Ring& ring, const Expansion::Part& part);

} // namespace pnx::engine
