#pragma once

#include "ring/ring.hpp"

namespace pnx::pn {

/// The terms of a polynomial in the order in which they are printed: by degree, then by the names of
/// their symbols. Each power of a symbol that occurs gets a code, so that it is spelled only once.
class SortedTerms {
public:
    using Code = std::uint32_t;

    SortedTerms(engine::Ring& ring, engine::Polynomial polynomial);

    std::size_t size() const { return entries_.size(); }
    /// By code.
    const std::vector<engine::Factor>& powers() const { return powers_; }
    std::span<const Code> codes(std::size_t term) const { return entries_[term].view(); }
    engine::Rational coefficient(std::size_t term) const;
    /// Asks for a term to be brought into the cache.
    void prefetch(std::size_t term) const { __builtin_prefetch(entries_[term].codes); }

private:
    struct Entry {
        std::uint64_t prefix; // decides most comparisons
        const Code* codes;    // how many there are, then they
        std::uint32_t block;
        std::uint32_t term;

        std::span<const Code> view() const { return {codes + 1, codes[0]}; }
    };

    void find_powers(engine::Ring& ring);
    void encode(engine::Workers& workers);
    void sort(engine::Workers& workers);

    engine::Polynomial polynomial_;
    std::vector<engine::Factor> powers_;
    std::vector<std::vector<Code>> codes_;
    std::vector<Entry> entries_;
};

} // namespace pnx::pn
