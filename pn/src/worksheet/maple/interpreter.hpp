#pragma once

#include "worksheet/maple/evaluator.hpp"

namespace pnx::pn::worksheet {

/// Does the statements of the Maple subset, by walking their syntax tree.
class Interpreter {
public:
    Interpreter(Algebra& algebra, std::ostream& out, Sink on_message, std::size_t memory)
        : algebra_(algebra), host_(algebra, out, std::move(on_message), memory) {}

    void run_file(const std::string& path, bool echoes);

    Algebra& algebra() const { return algebra_; }
    Host& host() { return host_; }
    Variables& variables() { return variables_; }
    Evaluator& evaluator() { return evaluator_; }

    /// Called before all assignments are forgotten.
    std::function<void()> on_restart;

private:
    Value execute(const Syntax& statement, bool echoes);
    Value perform(const Syntax& statement, bool echoes);
    Value run_loop(const Syntax& loop, bool echoes);
    /// False if the loop ends here.
    bool run_turn(const Syntax& loop, bool echoes, Value& last);
    Value remembered(Value value);
    void save(const Syntax& list);
    Value assign(const Syntax& target, const Value& value);

    Algebra& algebra_;
    Host host_;
    Variables variables_{algebra_};
    Evaluator evaluator_{algebra_, variables_, host_, [this](const Syntax& block) { return execute(block, false); }};
    /// Files that define procedures stay.
    std::vector<std::pair<std::unique_ptr<Script>, std::unique_ptr<Syntax>>> files_;
    std::vector<std::string> open_files_;
};

} // namespace pnx::pn::worksheet
