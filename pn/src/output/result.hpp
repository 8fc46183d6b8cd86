#pragma once

#include "api/pn_series.hpp"
#include "language/model/formula.hpp"
#include "output/conditions.hpp"

/// What a writer is given. It is plain data: a Result, its rows one by one, and an Epilogue.
namespace pnx::pn {

using engine::Expansion;
using engine::Order;

/// A tensor to be printed, apart from its terms.
struct Result {
    /// The expression as it was written, with $0, $1, ... for its free labels.
    std::string pattern;
    std::vector<std::string> labels;
    std::vector<Label> slots;
    /// What to call each value of a label.
    std::vector<std::string> value_names;
    std::vector<Indices> components;
    Order order = 0;
    /// The expansions have only the numbers of their terms.
    bool is_summary = false;
    /// Not empty if the components are blocks, in which 1 stands for all of space: a Latin label for each slot.
    std::vector<std::string> block_labels = {};

    /// There is no remainder in 1/c.
    bool is_exact = false;

    /// O(name^power)
    struct SmallRemainder {
        std::string name;
        Order power;
        /// Whether an O(...) of the model has brought it before the declared order.
        bool is_early = false;
    };
    std::vector<SmallRemainder> small_remainders = {};
    /// The conditions of the run that put it into a store.
    std::vector<Condition> stored_conditions = {};
    /// This has the series of the rows, if they are components.
    engine::Evaluator* evaluator = nullptr;

    /// Whether the expansion has a remainder in 1/c that must be shown.
    bool shows_remainder(Order remainder) const { return !is_exact || remainder <= order; }
    /// Such as " + O(c^-3) + O(a^2)", or nothing.
    std::string remainders(Order remainder) const;
    std::string name() const { return name_with(labels); }
    std::string name_with(const std::vector<std::string>& values) const;
    std::vector<std::string> values_of(const Indices& component) const;
    /// For each slot the user's own Latin label, or for a Greek one a letter that occurs nowhere in the expression.
    std::vector<std::string> latin_labels(const std::vector<std::string>& coordinates) const;
    /// 0 for time, and else one of the `latin` labels.
    std::vector<std::string> values_of_block(const Indices& block, const std::vector<std::string>& latin) const;
};

/// One equation of a result: a component, or a block of them in index notation.
struct Row {
    /// For each free label a digit, a coordinate or a Latin label.
    std::vector<std::string> values;
    Expansion expansion;
    /// Of a component.
    Indices indices = {};
    /// Numerical code follows the formulas of this series. It is zero if they are not at hand.
    engine::Series series = {};
};

/// What is known once all rows are written.
struct Epilogue {
    /// Sentences on the components that were left out as zero, or as following from a symmetry.
    std::vector<std::string> omissions;
    /// The result holds only where all of these do, so every format prints them.
    std::vector<Condition> conditions;
};

std::size_t terms_in(const Expansion& expansion);

} // namespace pnx::pn
