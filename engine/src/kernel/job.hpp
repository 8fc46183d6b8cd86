#pragma once

#include <vector>

#include "poly/polynomial.hpp"
#include "support/workers.hpp"

namespace pnx::engine {

/// The narrowest integers that provably hold every partial sum.
enum class Width { word, double_word, big };

/// A sum of products with the contents taken out, so that only integers are left.
struct Job {
    struct Pair {
        Rational multiplier;
        const Polynomial* rows; // the shorter operand
        std::size_t columns;    // the longer one, as a place in Job::columns
    };

    std::vector<Pair> pairs;
    std::vector<const Polynomial*> columns;
    Rational content;
    std::size_t rows = 0;
    std::size_t products = 0;
    Width width = Width::word;
    bool keep_terms = true;
    Arena* arena = nullptr;
    Workers* workers = nullptr;
};

/// The terms of one hash class of the sum.
struct Segment {
    std::size_t size = 0;
    Block block;
    Rational divisor; // of all its coefficients
};

class PackedLayout;

std::vector<Segment> sum_letters(const Job& job);
std::vector<Segment> sum_packed(const Job& job, const PackedLayout& layout);
std::vector<Segment> sum_general(const Job& job);

} // namespace pnx::engine
