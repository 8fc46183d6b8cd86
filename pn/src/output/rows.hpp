#pragma once

#include <pnx/pn/output.hpp>

#include "output/result.hpp"

namespace pnx::pn {

/// One equation of a result: a component, or a block of them in index notation.
struct Row {
    /// For each free label a digit, a coordinate or a Latin label.
    std::vector<std::string> values;
    engine::Expansion expansion;
};

struct Omissions {
    /// Such as "ricci[nu,mu] = ricci[mu,nu]".
    std::vector<std::string> symmetries;
    bool has_zeros = false;
    std::size_t rows = 0;
};

/// Calls the visitor for each equation that a reader needs. If `is_complete`, zeros and twins count too.
Omissions for_each_row(const Result& result, const OutputOptions& options, bool is_complete,
                       const std::function<void(const Row&)>& visit);

/// In sentences. Empty if nothing was left out.
std::string describe(const Omissions& omissions, const Result& result, std::string_view separator = " ");

std::size_t terms_in(const engine::Expansion& expansion);

} // namespace pnx::pn
