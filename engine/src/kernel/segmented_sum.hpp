#pragma once

#include <array>
#include <atomic>

#include "kernel/accumulator.hpp"
#include "kernel/coefficients.hpp"

namespace pnx::engine {

/// Does a job one hash class of the result at a time. The hash is additive, so a row term of class r
/// meets only the column terms of class s - r in segment s, and each segment is built alone in the cache.
template <class Keys, class Coefficients> class SegmentedSum {
public:
    SegmentedSum(const Keys& keys, const Job& job)
        : keys_(keys), job_(job), classes_(classes_for(job)), columns_(job.columns.size()), rows_(job.arena, job.rows) {
    }

    std::vector<Segment> run() {
        load_rows();
        in_parallel(columns_.size(), [&](std::size_t i) { load_columns(*job_.columns[i], columns_[i]); });
        std::vector<Segment> segments(classes_);
        std::atomic<std::size_t> next = 0;
        in_parallel(std::min<std::size_t>(classes_, job_.workers->threads()), [&](std::size_t) {
            Table table(keys_, job_.arena, std::min(job_.products / classes_, products_per_segment));
            for (std::size_t segment = next++; segment < classes_; segment = next++) {
                add_segment(static_cast<std::uint32_t>(segment), table);
                segments[segment] = table.take(job_.keep_terms);
            }
        });
        return segments;
    }

private:
    using Table = Accumulator<Keys, Coefficients>;
    using Operand = typename Table::Operand;
    struct Pair {
        const Operand* row;
        const Operand* column;
    };

    /// An operand sorted by class.
    struct Columns {
        Array<Operand> terms;
        Array<std::uint32_t> starts;
        typename Keys::Pool pool;
    };

    static constexpr std::size_t products_per_segment = 8192;
    static constexpr std::size_t short_run = 4;
    static constexpr std::size_t long_run = 32;
    static constexpr std::size_t batch = 256;

    /// Each segment visits every row, so there must not be more segments than columns to a row.
    static std::size_t classes_for(const Job& job) {
        const std::size_t wanted = std::bit_ceil(job.products / products_per_segment + 1);
        return std::min({wanted, std::bit_ceil(job.products / job.rows), std::size_t{1} << 15U});
    }

    template <class Call> void in_parallel(std::size_t count, const Call& call) const {
        if (classes_ > 1) {
            job_.workers->for_each(count, call);
            return;
        }
        for (std::size_t i = 0; i < count; ++i) {
            call(i);
        }
    }

    template <class Visit> void load(const Polynomial& operand, typename Keys::Pool& pool, const Visit& visit) const {
        Operand term{};
        for (const Block& block : operand.terms().blocks) {
            const encoding::Word* in = block.monomials().data();
            for (std::size_t i = 0; i < block.size(); ++i) {
                in = keys_.load(in, term.key, term.hash, pool);
                term.coefficient = Coefficients::load(block, i);
                visit(term);
            }
        }
    }

    void load_rows() {
        Operand* row = rows_.data();
        for (const Job::Pair& pair : job_.pairs) {
            const auto multiplier = Coefficients::convert(pair.multiplier);
            load(*pair.rows, row_pool_, [&](const Operand& term) {
                *row++ = {keys_.as_row(term.key), term.coefficient * multiplier, term.hash};
            });
        }
    }

    void load_columns(const Polynomial& operand, Columns& columns) const {
        if (operand.size() > UINT32_MAX) {
            throw std::bad_alloc();
        }
        columns.terms = Array<Operand>(job_.arena, operand.size() + short_run);
        columns.starts = Array<std::uint32_t>(job_.arena, classes_ + 2);
        std::uint32_t* const starts = columns.starts.data();
        std::fill_n(starts, classes_ + 2, 0);
        const std::size_t mask = classes_ - 1;
        if (classes_ > 1) {
            load(operand, columns.pool, [&](const Operand& term) { ++starts[(term.hash & mask) + 2]; });
            std::partial_sum(starts, starts + classes_ + 2, starts);
            columns.pool.clear();
        }
        Operand* const terms = columns.terms.data();
        load(operand, columns.pool, [&](const Operand& term) { terms[starts[(term.hash & mask) + 1]++] = term; });
    }

    /// Runs of columns are mostly short and of random length. Listing them first, a fixed number at a
    /// time, saves a mispredicted branch for each and lets the columns arrive in the cache.
    void add_segment(std::uint32_t segment, Table& table) const {
        std::array<Pair, batch + long_run + short_run> listed; // NOLINT(*-member-init): filled below
        std::size_t count = 0;
        const auto flush = [&] {
            table.add(count, [next = listed.data()]() mutable { return *next++; });
            count = 0;
        };
        const Operand* row = rows_.data();
        const std::size_t mask = classes_ - 1;
        for (const Job::Pair& pair : job_.pairs) {
            const Operand* const terms = columns_[pair.columns].terms.data();
            const std::uint32_t* const starts = columns_[pair.columns].starts.data();
            for (const Operand* const end = row + pair.rows->size(); row != end; ++row) {
                const std::uint32_t* const start = starts + ((segment - row->hash) & mask);
                const Operand* const column = terms + start[0];
                const std::size_t run = start[1] - start[0];
                if (run > long_run) {
                    table.add(run, [row, next = column]() mutable { return Pair{row, next++}; });
                    continue;
                }
                std::size_t done = 0;
                do {
                    __builtin_prefetch(column + done);
                    __builtin_prefetch(column + done + 2);
                    for (std::size_t i = 0; i < short_run; ++i, ++done) {
                        listed[count + done] = {row, column + done};
                    }
                } while (done < run);
                count += run;
                if (count >= batch) {
                    flush();
                }
            }
        }
        flush();
    }

    const Keys& keys_;
    const Job& job_;
    std::size_t classes_;
    std::vector<Columns> columns_;
    Array<Operand> rows_;
    typename Keys::Pool row_pool_;
};

template <class Keys> std::vector<Segment> sum_with(const Keys& keys, const Job& job) {
    if (job.width == Width::word) {
        return SegmentedSum<Keys, WordCoefficients>(keys, job).run();
    }
    if (job.width == Width::double_word) {
        return SegmentedSum<Keys, DoubleWordCoefficients>(keys, job).run();
    }
    return SegmentedSum<Keys, BigCoefficients>(keys, job).run();
}

} // namespace pnx::engine
