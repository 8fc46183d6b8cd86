#pragma once

#include "series/small/taylor.hpp"

#include <deque>
#include <span>
#include <vector>

namespace pnx::engine {

/// The constants that results are series in, beside 1/c.
class SmallConstants {
public:
    struct Small {
        SymbolId symbol;
        /// The last power that is wanted.
        Order order;
    };

    explicit SmallConstants(Evaluator& evaluator) : evaluator_(evaluator) {}

    void declare(const Small& small) {
        all_.push_back(small);
        taylors_.emplace_back(evaluator_, small.symbol);
    }
    const std::vector<Small>& all() const { return all_; }
    Taylor& taylor(std::size_t place) { return taylors_[place]; }

    /// O(symbol^power), for a tensor of this rank.
    Series remainder(SymbolId symbol, Order power, Origin origin, Axes axes = all_axes, std::size_t rank = 0);

    Series truncated(const Series& series) { return truncated(series, all_); }
    Series truncated(Series series, std::span<const Small> ends);

    /// The first term, if the expansions in the small constants at these places come before that in 1/c.
    struct DominantTerm {
        LeadingTerm in_c;
        Monomial powers;
    };
    DominantTerm dominant_term(Series series, const std::vector<std::size_t>& places);
    DominantTerm dominant_term(const Series& series);
    /// Whether it has a positive power of c, or a negative one of a small constant.
    bool grows(const Series& series);

    /// The declared orders, or lower ones where such a remainder reaches one of these truncated series through this
    /// order in 1/c.
    std::vector<Small> known_orders(std::span<const Series> series, Order through);

private:
    Evaluator& evaluator_;
    std::vector<Small> all_;
    std::deque<Taylor> taylors_;
    std::multimap<Origin, SymbolId> remainders_;
};

} // namespace pnx::engine
