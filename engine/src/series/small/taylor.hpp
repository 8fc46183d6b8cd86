#pragma once

#include "series/evaluator.hpp"

#include <deque>
#include <map>
#include <optional>
#include <unordered_map>

namespace pnx::engine {

/// Laurent coefficients in one constant, each a lazy series in 1/c. They are built node by node from the usual
/// recurrences (automatic differentiation in Taylor mode), so that no higher power is ever formed.
class Taylor {
public:
    Taylor(Evaluator& evaluator, SymbolId constant)
        : evaluator_(evaluator), dag_(evaluator.dag()), constant_(constant) {}

    /// What multiplies constant^power.
    Series coefficient(const Series& series, Order power);
    /// The powers outside these are zero.
    Bounds powers(const Series& series) { return series.is_zero() ? Bounds() : facts(*series.node).powers; }
    /// The terms through this power.
    Series truncated(const Series& series, Order last);

private:
    struct Facts {
        Bounds powers;
        bool has_constant = true;
        /// A node of another form but equal value, if that is expanded in its place.
        std::optional<Series> other_form = std::nullopt;
        /// Of a power, the first power of its base that is not zero.
        Order lead = 0;
    };

    /// Applies a substitution to constant^given times a polynomial, and keeps what multiplies constant^wanted.
    class PartOfImage : public Substitution {
    public:
        PartOfImage(Taylor& taylor, Substitution* whole, Order given, Order wanted)
            : taylor_(taylor), whole_(whole), given_(given), wanted_(wanted) {}
        Series apply(const Polynomial& polynomial) override;
        std::optional<Series> apply_unexpanded(Unexpanded& coefficient) override;
        bool keeps_numbers() const override { return false; }
        bool lowers_powers_of(SymbolId small) const override {
            return whole_ != nullptr && whole_->lowers_powers_of(small);
        }
        bool has_remainder() const override { return whole_ != nullptr && whole_->has_remainder(); }
        bool adds_orders() const override { return whole_ != nullptr && whole_->adds_orders(); }

    private:
        Taylor& taylor_;
        Substitution* whole_;
        Order given_;
        Order wanted_;
    };

    const Facts& facts(const Node& node);
    Facts find_facts(const Node& node);
    Facts facts_of_polynomial(const Node& node);
    Facts facts_of_power(const Node& node);
    Facts facts_of_function(const Node& node);
    Facts facts_of_inverse(const Node& node);
    std::optional<Order> first_power(const Series& series, Origin origin);

    Series find_coefficient(const Node& node, Order power);
    Series of_sum(const Node& node, Order power);
    Series of_power(const Node& node, Order power);
    Series of_function(const Node& node, Order power);
    Series of_inverse(const Node& node, Order power);
    Series of_recursive(const Node& node, Order power);
    Series of_substitution(const Node& node, Order power);
    Series part_of_image(const Series& series, Substitution* whole, Order given, Order wanted, Origin origin);

    Evaluator& evaluator_;
    Dag& dag_;
    SymbolId constant_;
    std::unordered_map<const Node*, Facts> facts_;
    std::map<std::pair<const Node*, Order>, Series> coefficients_;
    std::map<std::tuple<Substitution*, Order, Order>, PartOfImage> parts_;
    DeepStack stack_;
};

} // namespace pnx::engine
