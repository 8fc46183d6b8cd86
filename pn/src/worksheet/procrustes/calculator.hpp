#pragma once

#include "tensor/spacetime.hpp"
#include "worksheet/maple/interpreter.hpp"
#include "worksheet/procrustes/objects.hpp"

namespace pnx::pn::worksheet {

/// The sum over m from 0 to `degree` of binomial(q, m) about^(q - m) (x - about)^m.
Polynomial root_polynomial(Algebra& algebra, const Polynomial& x, const Rational& q, std::int64_t degree,
                           const Polynomial& about);

/// Throws unless the argument of a root tends to the value that the routine expands it about.
void check_root(Algebra& algebra, const Polynomial& argument, const Polynomial& about, std::string_view routine);
/// Returns what the original's wrong index adds to the determinant of gdd or guu.
Polynomial determinant_excess(Interpreter& maple, const std::string& metric);

/// xx, checked.
std::vector<Value> coordinates_of(Interpreter& maple);
/// Indices count from 0 here, and from 1 in the worksheet.
std::vector<Value> as_maple_indices(const Indices& indices);
/// Throws, and names the routine to call, if the worksheet has not stored it.
Polynomial stored_component(Interpreter& maple, const std::string& name, const Indices& indices);

/// Evaluates the catalogue's formula for one object, with the worksheet's stored objects as its inputs.
class Calculator : public Interposer {
public:
    Calculator(engine::Engine& engine, const Scope& scope, Interpreter& maple, const PackageObject& target);

    std::vector<std::pair<Indices, Polynomial>> all_components();
    /// Returns the first order at which a root that was used differs from its polynomial.
    std::optional<std::int64_t> root_limit() const { return root_limit_; }

private:
    std::optional<Series> component(const Object& object, const Indices& indices, SlotSet up) override;
    Series partial(const Series& series, unsigned axis) override;
    Series root(const Series& base, const Rational& exponent) override;
    Polynomial value(const Series& series) { return engine_.evaluator.coefficient(series, 0); }

    engine::Engine& engine_;
    Interpreter& maple_;
    const PackageObject& target_;
    const Object& object_;
    std::vector<Value> coordinates_;
    Spacetime spacetime_;
    std::optional<std::int64_t> root_limit_;
};

} // namespace pnx::pn::worksheet
