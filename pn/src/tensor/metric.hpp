#pragma once

#include "tensor/formulas.hpp"
#include <functional>
#include <set>
#include <utility>
#include <vector>

namespace pnx::pn {

/// The metric as a model gives it, by components or as ds2, with its inverse and its signature.
class Metric {
public:
    /// Something that must be zero if the metric is to be symmetric.
    struct Asymmetry {
        Series difference;
        Indices indices;
        Origin at;
    };

    Metric(engine::Engine& engine, const Scope& scope, Spacetime& spacetime)
        : engine_(engine), dag_(engine.dag), scope_(scope), spacetime_(spacetime), object_(*scope.find("g", 2)),
          dimension_(scope.dimension()) {}

    /// In the place of the model's own, row by row.
    void set_entries(std::vector<Series> entries) { given_entries_ = entries_of_program_ = std::move(entries); }
    /// The same for free fields, which have an inverse, but show no signature.
    void set_free_entries(std::vector<Series> entries, std::function<Series()> signature) {
        given_entries_ = std::move(entries);
        signature_of_free_entries_ = std::move(signature);
    }

    /// With both indices up, or both down.
    Series entry(unsigned a, unsigned b, bool up);
    /// For Spacetime, which remembers the outcome.
    Series build(const Indices& indices, SlotSet up);
    Series signature();
    /// At sample points, the number of positive eigenvalues minus that of negative ones.
    std::set<int> sampled_signatures();

    const std::vector<Asymmetry>& asymmetries() const { return asymmetries_; }
    /// Whether neither the model nor a program gives it.
    bool is_missing() const { return !scope_.has_metric() && entries_of_program_.empty(); }
    /// Whether its components are fields of their own, as in a theory or a variation.
    bool is_free() const { return static_cast<bool>(signature_of_free_entries_); }
    /// Empty unless a program has given them.
    const std::vector<Series>& entries_of_program() const { return entries_of_program_; }
    /// Throws MathError if the metric was typed for c = 1 or for x^0 = t, in a model that has x^0 = c t.
    void check_unit_of_time();
    /// Whether its components depend on time and have no c, so that it may have been typed for c = 1.
    bool may_be_for_unit_c();
    /// Throws if the rules give the metric another signature than the one that they were built with.
    void check_signature();

private:
    Series given(unsigned a, unsigned b);
    std::vector<Series> given_matrix();

    engine::Engine& engine_;
    engine::Dag& dag_;
    const Scope& scope_;
    Spacetime& spacetime_;
    const Object& object_;
    unsigned dimension_;
    std::vector<Series> given_entries_;
    std::vector<Series> entries_of_program_;
    std::vector<Asymmetry> asymmetries_;
    bool is_metric_used_ = false;
    std::optional<int> signature_;
    std::function<Series()> signature_of_free_entries_;
};

} // namespace pnx::pn
