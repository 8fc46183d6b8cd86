#pragma once

#include "worksheet/maple/interpreter.hpp"

namespace pnx::pn::worksheet {

/// The cuts of PROCRUSTES, and its way to show a result, with the worksheet's lists as they are now.
class Display {
public:
    explicit Display(Interpreter& maple);

    /// Without the orders from `order` to CCmaxorder.
    Polynomial cut(const Polynomial& polynomial, std::int64_t order) const;
    /// With sublist, then the cut, then displist.
    Polynomial show(const Polynomial& polynomial, std::int64_t order);
    /// Throws if sublist lacks a rule for a time derivative in the polynomial.
    void check_shift(const Polynomial& polynomial);

private:
    Polynomial shift(const Polynomial& polynomial);
    void refuse_unshifted(const Polynomial& polynomial);
    void note_unshifted(const Polynomial& polynomial);
    std::optional<Polynomial> shifted(SymbolId id);
    std::optional<Polynomial> renamed(SymbolId id);
    std::map<SymbolId, Polynomial> read_list(const std::string& name);

    Interpreter& maple_;
    Algebra& algebra_;
    std::int64_t highest_cut_;
    std::optional<SymbolId> time_;
    std::map<SymbolId, Polynomial> shifts_;
    std::map<SymbolId, Polynomial> names_;
    std::map<SymbolId, std::optional<Polynomial>> shifted_;
    /// The time derivatives that have no rule, and so lack their 1/c.
    std::set<SymbolId> unshifted_;
};

} // namespace pnx::pn::worksheet
