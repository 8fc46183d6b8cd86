#pragma once

#include "runtime/flat_map.hpp"
#include "series/small/small_constants.hpp"

namespace pnx::engine {

class Rewriting;

/// What a replacement of symbols does to the divisors of a node, and to what stands under its roots and in its logs.
class Regularity {
public:
    explicit Regularity(Rewriting& rewriting) : rewriting_(rewriting) {}

    /// Whether something below it has no value after the replacement, as 1/m for m -> 0. That may cancel.
    bool has_pole(const Node& node);
    /// Whether no order of the node can give a lower one, in 1/c and in the small constants. That is so if every
    /// divisor starts where it did. A divisor that is no series may also become zero, which each order then shows by
    /// itself.
    bool is_uniform(const Node& node);
    /// Whether it is known to have finitely many orders.
    bool ends(const Node& node);
    /// The first term of the image, with its powers of the small constants. None if that is zero, unknown or has no
    /// value.
    std::optional<Polynomial> dominant_term_after(const Polynomial& polynomial);
    /// The inverses of the leading terms that is_uniform() has relied on, after the replacement.
    const std::vector<Series>& divisors_kept() const { return kept_; }

private:
    bool find_pole(const Node& node);
    bool has_branch_point(const Node& node);
    bool vanishes(const Series& series);
    bool find_uniform(const Node& node);
    bool is_no_series(const Node& node);
    bool keeps_start(const Series& divisor);
    bool starts_at_zero(const Series& image);
    bool is_multiple_of_start(const Series& divisor, const Polynomial& leading);
    std::vector<std::size_t> smalls_that_stay() const;

    Rewriting& rewriting_;
    FlatMap<const Node*, bool> has_pole_;
    FlatMap<const Node*, bool> has_branch_point_;
    FlatMap<const Node*, bool> vanishes_;
    FlatMap<const Node*, bool> is_uniform_;
    std::vector<Series> kept_;
    DeepStack stack_;
};

} // namespace pnx::engine
