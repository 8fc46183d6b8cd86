#pragma once

#include "api/pn_series.hpp"

namespace pnx::pn {

using engine::Series;

/// Says why something cannot be computed in index notation. Components then do the work, if there are any.
class NeedsComponents : public engine::MathError {
public:
    using MathError::MathError;
};

/// A tensor in space. Giving it other labels costs nothing.
struct Indexed {
    using Labels = std::vector<std::size_t>;

    Series series;
    /// The label of each free index of the series. One that occurs twice is yet to be summed.
    Labels labels = {};

    Indexed scaled(const engine::Rational& factor) const { return {series.scaled(factor), labels}; }
};

/// Sums, products and derivatives of tensors with labels, under the summation convention, and under rules.
class IndexAlgebra {
public:
    using Product = std::pair<Indexed, Indexed>;
    /// No formula has a label from this number on.
    static constexpr std::size_t spare_label = 1U << 20U;

    IndexAlgebra(engine::Engine& engine, engine::IndexRules* rules)
        : dag_(engine.dag), contractor_(*engine.ring.contractor()), rules_(rules) {}

    engine::Dag& dag() const { return dag_; }
    engine::Space& space() const { return contractor_.space(); }
    /// Whether anything with an index was made.
    bool has_indices() const { return has_indices_; }
    void note_indices_of(const IndexAlgebra& other) { has_indices_ = has_indices_ || other.has_indices_; }

    Indexed number(const engine::Rational& value) const { return {dag_.number(value)}; }
    Indexed given(const engine::Polynomial& value, Indexed::Labels labels);
    Indexed delta(std::size_t a, std::size_t b) { return given(space().delta(), {a, b}); }
    Indexed sum_of_products(const std::vector<Product>& products);
    Indexed sum(const std::vector<Indexed>& terms);
    Indexed multiply(const Indexed& a, const Indexed& b) { return sum_of_products({{a, b}}); }
    Indexed time_derivative(const Indexed& tensor);
    Indexed gradient(const Indexed& tensor, std::size_t label);
    /// With its free indices in the order of these labels.
    Series in_order(const Indexed& tensor, const Indexed::Labels& labels) {
        return wired({{tensor, number(1)}}, labels);
    }
    Series reduced(const Series& series);
    /// For a series that was built without the rules.
    bool can_reduce_order_by_order(const Series& series) { return rules_ == nullptr || rules_->is_uniform_for(series); }

private:
    Series wired(const std::vector<Product>& products, const Indexed::Labels& free);

    engine::Dag& dag_;
    engine::Contractor& contractor_;
    engine::IndexRules* rules_;
    bool has_indices_ = false;
};

} // namespace pnx::pn
