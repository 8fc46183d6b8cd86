#pragma once

#include "series/expansion.hpp"

namespace pnx::engine {

/// Results that may be asked for again. The evaluator itself frees each large value after its last use.
class KeptExpansions {
public:
    /// For a process that asks for each result once.
    void keep_none() { is_keeping_ = false; }
    bool has(const Series& series, Order through) const;
    /// Only if has().
    Expansion get(const Series& series, Order through) const;
    void keep(const Series& series, Order through, const Expansion& expansion);

private:
    struct Entry {
        Order through = -no_order;
        Rational scale;
        Expansion expansion;
    };

    bool is_keeping_ = true;
    std::map<std::pair<const Node*, Order>, Entry> entries_;
};

} // namespace pnx::engine
