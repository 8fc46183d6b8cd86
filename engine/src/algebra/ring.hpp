#pragma once

#include "algebra/atom/exponents.hpp"
#include "algebra/atom/roots.hpp"
#include "algebra/contraction/contractor.hpp"
#include "runtime/stopwatch.hpp"

namespace pnx::engine {

struct Rotation;

/// An elementary function, or an unspecified one with its name and primes.
struct Function {
    SymbolKind kind = SymbolKind::exp;
    FieldId name = 0;
    std::int64_t primes = 0;

    friend bool operator==(const Function&, const Function&) = default;
};

/// The coefficients of series: a differential ring of polynomials, whose atoms may obey relations. Several threads may
/// work at once on polynomials that have no atoms.
class Ring {
public:
    explicit Ring(unsigned threads = 0, MemoryLimit limit = {}) : kernel_(threads, std::move(limit)) {}

    Kernel& kernel() { return kernel_; }
    Symbols& symbols() { return symbols_; }
    const Symbols& symbols() const { return symbols_; }
    Atoms& atoms() { return atoms_; }
    /// From now on there are no spatial coordinates, but tensors in a space of this dimension. Axis k + 1 of a
    /// derivative
    /// is then the gradient with the free index k.
    Contractor& use_indices(Polynomial dimension) { return contractor_.emplace(atoms_, std::move(dimension)); }
    /// None in components.
    Contractor* contractor() { return contractor_ ? &*contractor_ : nullptr; }
    Stopwatch& stopwatch() { return stopwatch_; }

    Polynomial sum_of_products(std::span<const Product> products);
    /// With the relations among its atoms used.
    Polynomial simplified(const Polynomial& polynomial) {
        return symbols_.has_atom_in(polynomial) ? simplifier_.simplified(polynomial) : polynomial;
    }
    /// For a value that only goes into further sums. In index notation a long one is left as it is, since denominators
    /// such as r1 + r2 + r12 are then best cleared once, at the end.
    Polynomial after_step(const Polynomial& polynomial) {
        constexpr std::size_t most_terms_simplified = 16;
        return contractor_ && polynomial.size() > most_terms_simplified ? atoms_.current(polynomial)
                                                                        : simplified(polynomial);
    }
    Polynomial derivative(const Polynomial& polynomial, unsigned axis);
    /// The same for a polynomial that is known to have no atoms, which saves looking for them.
    Polynomial plain_derivative(const Polynomial& polynomial, unsigned axis) {
        return contractor_ ? derivative_of_jets(polynomial, axis)
                           : kernel_.collect(derivative_of_jets(polynomial, axis));
    }
    /// By a constant. A remainder may depend on it.
    Polynomial partial(const Polynomial& polynomial, SymbolId constant);
    /// Throws MathError if multiplying out this power would pass the limit.
    void check_power(const Polynomial& base, std::int64_t exponent) const;
    /// The base must not be zero.
    Polynomial power(const Polynomial& base, const Rational& exponent);
    Polynomial apply(const Function& function, const Polynomial& argument);

    /// Also of zero, and multiplied out if the exponent is a positive whole number.
    Polynomial any_power(const Polynomial& base, const Rational& exponent);
    /// The derivative of an atom by its argument.
    Polynomial outer_derivative(SymbolId atom);
    /// The value of an atom of this kind, with its degree as `primes`. One that `is_stored` may be I, or an absolute
    /// value.
    Polynomial atom_of(const Function& function, const Polynomial& argument, bool is_stored = false);
    /// A symbol without an image stays, apart from what changes inside an atom.
    using Images = std::function<std::optional<Polynomial>(SymbolId)>;
    Polynomial substituted(const Polynomial& polynomial, const Images& image_of);

    /// With the terms that relations could combine over one denominator each, and multiplied out.
    Polynomial over_denominators(const Polynomial& polynomial) { return simplifier_.over_denominators(polynomial); }
    /// Without whole powers of radicals above the fraction bar.
    Polynomial multiplied_out(Polynomial argument);
    /// A polynomial of which this is the square, if its factors show that.
    std::optional<Polynomial> square_root_of_square(const Polynomial& polynomial);
    /// With the radicals that are in use, where that is shorter: x^2 + y^2 + z^2 becomes r^2.
    Polynomial in_known_radicals(const Polynomial& polynomial) { return roots_.in_known_radicals(polynomial); }
    /// Whether a simplified polynomial is certainly not zero: it is a rational function, whose form is unique, or it
    /// has a witness, which is a point of the domain at which its value is larger than its error.
    bool has_witness(const Polynomial& polynomial);
    /// Whether a polynomial that is not 0 is zero at sample points, by some identity that we do not know.
    bool seems_zero(const Polynomial& polynomial);
    const std::vector<Polynomial>& assumptions() const { return signs_.assumptions(); }
    Signs& signs() { return signs_; }
    const Signs& signs() const { return signs_; }

private:
    bool has_contraction(const Polynomial& polynomial);
    /// With the atoms held fixed, and with like terms not yet added up.
    Polynomial derivative_of_jets(const Polynomial& polynomial, unsigned axis);
    Polynomial derivative_of_atom(SymbolId atom, unsigned axis);
    Polynomial partial_of_remainder(const Symbol& hidden, SymbolId constant);
    /// The real and the imaginary part. All symbols are real.
    std::pair<Polynomial, Polynomial> complex_parts(const Polynomial& polynomial);
    Polynomial complex_power(const Polynomial& base, const Rational& exponent);
    Polynomial apply_to_complex(const Function& function, const Polynomial& argument);
    Polynomial inverse_angle(SymbolKind kind, const Polynomial& argument);
    Rotation rotation_by_inverse(const Symbol& angle, std::int64_t multiple);
    Polynomial exponential(const Polynomial& argument);
    Rotation rotation(const Polynomial& angle, bool hyperbolic);
    Rotation twelfths_of_pi(std::int64_t count);

    Polynomial first_equal(const Polynomial& argument);

    Stopwatch stopwatch_;
    Kernel kernel_;
    Symbols symbols_{kernel_.traits()};
    Atoms atoms_{kernel_, symbols_};
    Simplifier simplifier_{atoms_};
    Signs signs_{atoms_};
    Roots roots_{atoms_, simplifier_, signs_};
    Exponents exponents_{atoms_, simplifier_};
    std::optional<Contractor> contractor_;
    std::map<std::pair<SymbolId, unsigned>, Polynomial> derivatives_;
    /// The hidden field that another one gives when these constants differentiate it, and the way back.
    std::map<std::pair<FieldId, std::multiset<SymbolId>>, FieldId> remainder_partials_;
    std::map<FieldId, std::pair<FieldId, std::multiset<SymbolId>>> remainder_sources_;
    std::vector<Polynomial> arguments_with_atoms_;
    std::unordered_multimap<std::uint64_t, Polynomial> plain_arguments_;
};

} // namespace pnx::engine
