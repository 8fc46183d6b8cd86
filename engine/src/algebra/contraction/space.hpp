#pragma once

#include <cstddef>
#include <mutex>

#include "algebra/atom/atoms.hpp"
#include "algebra/contraction/graph.hpp"
#include "runtime/flat_map.hpp"

namespace pnx::engine {

/// A sum of a few terms that is not worth a Polynomial. Like terms need not be added up.
using Terms = boost::container::small_vector<Term, 1>;

/// Euclidean space of any dimension, with tensors in it and no components.
///
/// Each connected contraction, such as n12.v1 or diff(U,i,j)*V[j], is interned as one plain symbol, so a tensor is an
/// ordinary polynomial. Its free indices are numbered from 0. A length is a positive symbol, and the vectors that it is
/// made of are written in its unit vector: see add_length(). Without epsilon this is a normal form for every large
/// enough dimension.
///
/// Whoever uses it on several threads holds mutex().
class Space {
public:
    /// A sum of vectors with rational coefficients.
    using Vector = std::map<TensorId, Rational>;
    struct Length {
        Vector vector;
        SymbolId symbol = 0;
        /// None if the vector depends on those of earlier lengths.
        std::optional<TensorId> direction;
    };

    /// Free indices from this number on are for sums that are being formed.
    static constexpr unsigned first_dummy = 64;

    /// `dimension` is 3, or a constant.
    Space(Atoms& atoms, Polynomial dimension);

    Symbols& symbols() const { return atoms_.symbols(); }
    Atoms& atoms() const { return atoms_; }
    const Polynomial& dimension() const { return dimension_; }
    /// The whole numbers that the dimension is, or has been replaced by. Each brings identities of its own.
    const std::set<unsigned>& whole_dimensions() const { return whole_dimensions_; }
    /// Only the constant term counts, since 3 + e is expanded about 3.
    void note_value_of_dimension(const Polynomial& value);
    std::recursive_mutex& mutex() const { return mutex_; }

    /// A field that has not been declared is a scalar.
    void declare(FieldId field, const SlotClasses& slots) { slots_.try_emplace(field, slots); }
    TensorId tensor(FieldId field, std::uint32_t time_derivatives = 0, std::uint32_t space_derivatives = 0);
    const SpatialTensor& operator[](TensorId id) const { return tensors_[id]; }
    std::size_t tensor_count() const { return tensors_.size(); }
    TensorId position() const { return position_; }
    TensorId epsilon() const { return epsilon_; }

    /// With the free indices 0, 1, ... in its ports.
    Polynomial with_free_indices(TensorId id);
    /// The Kronecker delta of the free indices 0 and 1.
    Polynomial delta();
    /// An unknown tensor for a remainder.
    Polynomial hidden_tensor(std::size_t rank, Axes axes, Origin origin);

    /// The vector that this is the square of, up to a positive number. There must be no length yet.
    std::optional<Vector> as_square(const Polynomial& polynomial) const;
    /// Before any contraction is made. The unit vector takes the place of one of the vectors in the sum. If the sum
    /// depends on earlier ones, the length takes the place of a scalar product of their unit vectors instead.
    void add_length(const Vector& vector);
    const std::vector<Length>& lengths() const { return lengths_; }
    const Length* length_of(SymbolId symbol) const;
    const Length* length_along(TensorId direction) const;
    /// A sum of vectors in terms of those that are in use.
    std::vector<std::pair<Term, TensorId>> in_basis(const Vector& vector) const;

    /// The normal form of a product of tensors that are in use, with the dummies summed.
    Terms value_of(Graph graph);
    /// None for any other symbol.
    const Graph* graph_of(SymbolId symbol) const { return symbol < graphs_.size() ? graphs_[symbol] : nullptr; }
    /// The same value with at most one epsilon in each term.
    Polynomial without_epsilon_pairs(const Polynomial& polynomial);

    /// Axis 0 is time, and axis k + 1 the gradient with the free index k. Not for atoms.
    const Polynomial& derivative(SymbolId symbol, unsigned axis);
    /// By a tensor, whose ports become the free indices from `first` on. All other tensors are held fixed.
    Polynomial partial(SymbolId symbol, TensorId by, unsigned first);

    Polynomial sum_of(const Terms& terms) const;

private:
    Terms value_of_part(Graph& part);
    SymbolId intern(const Graph& canonical);
    Terms product_of_epsilons(Graph graph, std::size_t first, std::size_t second);
    Polynomial scalar_product(const Vector& a, const Vector& b);
    Terms find_derivative(SymbolId symbol, unsigned axis);
    /// For a length or a contraction. add_rate(factor, graph, vertex, tensor) adds the graph with the derivative of
    /// that tensor at the vertex.
    template <class AddRate, class RateOfLength>
    void by_chain_rule(Terms& sum, SymbolId symbol, const AddRate& add_rate, const RateOfLength& rate_of_length);
    void add_without_vertex(Terms& sum, const Term& factor, Graph graph, std::size_t vertex, TensorId tensor,
                            unsigned first);
    void add_with_vertex(Terms& sum, const Term& factor, Graph graph, std::size_t vertex, TensorId replacement);
    void add_with_derived_vertex(Terms& sum, const Term& factor, Graph graph, std::size_t vertex, TensorId tensor,
                                 unsigned axis);

    Atoms& atoms_;
    Polynomial dimension_;
    std::set<unsigned> whole_dimensions_;
    mutable std::recursive_mutex mutex_;
    std::unordered_map<FieldId, SlotClasses> slots_;
    std::deque<SpatialTensor> tensors_;
    std::map<std::array<std::uint32_t, 3>, TensorId> tensor_ids_;
    TensorId position_;
    TensorId epsilon_;
    std::size_t hidden_count_ = 0;

    std::vector<Length> lengths_;
    /// For each vector that is not in use, its sum of those that are, with each unit vector standing for its whole
    /// vector.
    std::map<TensorId, Vector> eliminated_;
    /// The scalar products of unit vectors that are written in lengths.
    std::map<SymbolId, Polynomial> products_in_lengths_;

    std::unordered_map<Graph, SymbolId, boost::hash<Graph>> symbols_;
    std::vector<const Graph*> graphs_;
    std::map<std::pair<SymbolId, unsigned>, Polynomial> derivatives_;
};

} // namespace pnx::engine
