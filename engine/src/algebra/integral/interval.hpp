#pragma once

#include <array>

#include "algebra/integral/integrator.hpp"

namespace pnx::engine {

/// The way of a variable from one limit to the other. Where the place of a point is open, it is taken to lie outside,
/// and that becomes a condition.
class Interval {
public:
    struct End {
        /// None for infinity.
        std::optional<Element> point;
        /// The sign of that.
        int infinite = 0;
    };

    Interval(Integrator& integrator, std::array<End, 2> ends)
        : integrator_(integrator), ring_(integrator.ring()), ends_(std::move(ends)) {}

    const End& end(std::size_t which) const { return ends_[which]; }
    /// 1 if the variable rises, -1 if it falls, and 0 if the limits are equal.
    int direction() const;
    bool ends_at(std::size_t which, const Element& point) const;
    bool has_inside(const Element& point) const;
    /// The parts between those of the points that lie inside, in the order of the way.
    std::vector<std::array<End, 2>> split_at(const std::vector<Element>& points) const;

    /// These lists may have points too many, or outside, but lack none of the closed interval. Both throw
    /// UnknownZeros if they cannot be sure of that.
    std::vector<Element> zeros_of(const Polynomial& polynomial) const;
    /// The points at which it is not smooth.
    std::vector<Element> breaks_of(const Polynomial& polynomial) const;

    /// Its value at some point in each part of the interval on which it keeps its sign, with that point.
    std::vector<std::pair<Element, Polynomial>> values_between_zeros(const Polynomial& polynomial) const;

private:
    int side_of(std::size_t which, const Element& point, int wanted) const;
    Element middle_of(const std::array<End, 2>& part) const;
    std::vector<Element> zeros_of_symbol(SymbolId id) const;
    std::vector<Element> zeros_of_sum(const Polynomial& sum) const;
    std::vector<Element> zeros_of_wave(SymbolId wave) const;
    bool is_never_zero(const Polynomial& sum) const;
    Polynomial value_at(const Polynomial& polynomial, const Element& point) const;

    Integrator& integrator_;
    Ring& ring_;
    std::array<End, 2> ends_;
};

/// Adds those that are new.
void add_points(std::vector<Element>& points, const std::vector<Element>& more);

} // namespace pnx::engine
