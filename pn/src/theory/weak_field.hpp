#pragma once

#include "theory/standard_form.hpp"
#include "theory/theory.hpp"

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <vector>

namespace pnx::pn {

/// Expands the series of a theory about its background, with 1/c counting the velocity order. Each field gets an
/// unknown at the orders 2, 3 and 4, and each time derivative costs an order. The coordinates are scaled until the
/// matter metric is Minkowski's far away.
class WeakField : engine::SymbolSubstitution {
public:
    static constexpr Order first_order = 2;
    static constexpr Order last_order = 4;

    WeakField(engine::Engine& engine, const Theory& theory, StandardForm& standard);

    Series expanded(const Series& series) { return rewriter_(series); }
    /// In the scaled coordinates.
    Series matter_metric(unsigned a, unsigned b);
    SymbolId unknown(std::size_t component, Order order) const {
        return unknowns_[component][static_cast<std::size_t>(order - first_order)];
    }

private:
    bool has_remainder() const override { return false; }
    bool adds_orders() const override { return true; }
    std::optional<Series> image_of_variable(SymbolId id) override;
    Series image_of_node(const engine::Node& node);
    Series differentiated(const Series& series, const engine::Derivatives& counts);
    Series per_unit(const Series& series, unsigned a, unsigned b);
    void find_units();

    engine::Engine& engine_;
    const Theory& theory_;
    std::vector<std::array<SymbolId, 3>> unknowns_;
    /// The length of each coordinate's unit in the matter metric, far away: for time, and for space.
    std::array<Series, 2> units_;
    std::map<engine::FieldId, Series> fields_;
    engine::Rewriter rewriter_{dag_, [this](const engine::Node& node) { return image_of_node(node); }};
};

} // namespace pnx::pn
