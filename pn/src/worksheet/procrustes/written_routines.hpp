#pragma once

#include <map>
#include <optional>
#include <string_view>

#include "worksheet/maple/interpreter.hpp"

namespace pnx::pn::worksheet {

/// Runs the procedures that a worksheet defines or reads. A routine of PROCRUSTES as it is distributed gives way to the
/// built-in one, which lacks its faults. An edited one runs as it is written, but stops where it meets such a fault.
class WrittenRoutines {
public:
    explicit WrittenRoutines(Interpreter& maple);

    Value call(const Value& procedure, const Arguments& arguments);
    /// Returns the name of the distributed routine that this procedure is.
    std::optional<std::string_view> original(const Value& procedure);
    /// Takes note of the result of fapprox or gapprox.
    void note_root(const Polynomial& polynomial, const Polynomial& variable, const Polynomial& about);

private:
    /// A call of fapprox or gapprox with a name, for which the routine substitutes the argument of the root later.
    struct PendingRoot {
        Polynomial polynomial;
        Polynomial variable;
        Polynomial about;
    };

    Value run_root(const Value& procedure, const Arguments& arguments);
    void check_substitution(const Value& equations, const Value& target);
    void check_inputs(const Value& procedure);
    void check_determinant(const std::string& name);
    bool is_sublist(const Value& equations);

    Interpreter& maple_;
    std::map<const Syntax*, std::optional<std::string_view>> originals_;
    /// The name of the innermost calc_ procedure that is running, if any is.
    std::string running_;
    std::optional<PendingRoot> root_;
};

} // namespace pnx::pn::worksheet
