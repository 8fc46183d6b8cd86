#pragma once

#include "algebra/integral/integrator.hpp"
#include "series/calculus/calculus.hpp"

namespace pnx::engine {

/// Integrates order by order. It sees to remainders and to errors, and a subclass to the known terms.
class Integration : public Operation {
public:
    Integration(Calculus& calculus, SymbolId variable, Origin origin)
        : calculus_(calculus), evaluator_(calculus.evaluator()), dag_(evaluator_.dag()), ring_(dag_.ring()),
          variable_(variable), origin_(origin) {}

    Series apply(const Polynomial& polynomial) override;
    bool lowers_powers_of(SymbolId small) const override { return small == variable_; }

protected:
    virtual Series of_known(const Polynomial& integrand) = 0;
    /// For use in a handler. Throws the error at hand again, with the place of the integral.
    [[noreturn]] void fail_at_integral() const;
    std::string name() const { return calculus_.brief(Polynomial::of_symbol(variable_)); }

    Calculus& calculus_;
    Evaluator& evaluator_;
    Dag& dag_;
    Ring& ring_;
    SymbolId variable_;
    Origin origin_;
};

/// Throws MathError unless it is a constant or a coordinate.
SymbolId variable_of_integration(Ring& ring, const Variable& variable, Origin origin);

} // namespace pnx::engine
