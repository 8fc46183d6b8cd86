#include <unistd.h>

#include <fstream>

#include <fmt/core.h>

#include "model/loader.hpp"
#include "worksheet/interpreter.hpp"

namespace pnx::pn::worksheet {

namespace fs = std::filesystem;
using Kind = Syntax::Kind;

Interpreter::Interpreter(Algebra& algebra, std::ostream& out, std::function<void(std::string_view)> on_message)
    : algebra_(algebra), out_(out), on_message_(std::move(on_message)) {
    define_functions();
}

void Interpreter::define(const std::string& name, std::size_t arguments, Routine routine) {
    routines_[name] = {arguments, std::move(routine)};
}

void Interpreter::print(const Value& value) {
    if ((value.kind != Value::Kind::sequence || !value.items.empty()) && !is_rehearsal_ &&
        !(out_ << algebra_.shown(value) << '\n')) {
        throw ResourceError("the output could not be written");
    }
}

void Interpreter::tell(std::string_view kind, const std::string& message) {
    if (told_.insert(message).second && on_message_) {
        on_message_(fmt::format("{}: {}\n", kind, message));
    }
}

void Interpreter::write_file(const std::string& path, std::string text) {
    if (is_rehearsal_) {
        rehearsed_files_[path] = std::move(text);
        return;
    }
    // Through a draft, so that a full disk does not cost the old file. A device cannot be replaced.
    std::error_code error;
    const bool is_special =
        fs::exists(path, error) && (!fs::is_regular_file(path, error) || fs::is_symlink(path, error));
    const std::string draft = is_special ? path : fmt::format("{}.draft-{}", path, getpid());
    std::ofstream file(draft, std::ios::binary);
    file << text;
    file.close();
    if (!file || (!is_special && std::rename(draft.c_str(), path.c_str()) != 0)) {
        const int cause = errno;
        if (!is_special) {
            fs::remove(draft, error);
        }
        const std::string message = fmt::format("cannot write '{}': {}", path, std::generic_category().message(cause));
        cause == ENOSPC || cause == EDQUOT || cause == EFBIG ? throw ResourceError(message) : throw MathError(message);
    }
}

void Interpreter::run_file(const std::string& path, bool echoes) {
    std::error_code error;
    const auto is_this_routine = [&](const auto& routine) {
        const std::string file = routine.first + ".procrustes";
        return path.ends_with(file) &&
               (path.substr(path.find_last_of("/\\") + 1) == file || !fs::exists(path, error)) &&
               (routine.first.find('_') != std::string::npos || routine.first.ends_with("approx"));
    };
    if (std::ranges::any_of(routines_, is_this_routine) ||
        (is_rehearsal_ && (path.ends_with(".full.mpi") || path.ends_with(".red.mpi")))) {
        return;
    }
    const std::string identity = fs::weakly_canonical(path, error).string();
    if (std::ranges::count(open_files_, identity) != 0) {
        throw MathError(fmt::format("'{}' reads itself", path));
    }
    auto script = std::make_unique<Script>(path, rehearsed_files_.contains(path) ? rehearsed_files_[path]
                                                                                 : read_model_file(path));
    auto block = std::make_unique<Syntax>(parse(*script));
    const Syntax& statements = *block;
    if (script->text().find("proc") != std::string::npos) {
        files_.emplace_back(std::move(script), std::move(block));
    }
    open_files_.push_back(identity);
    Locals* const outer = std::exchange(locals_, nullptr);
    for (const Syntax& statement : statements.parts) {
        execute(statement, echoes && statement.echoes);
    }
    locals_ = outer;
    open_files_.pop_back();
}

Value Interpreter::execute(const Syntax& statement, bool echoes) {
    try {
        const Level level(*this);
        algebra_.ring().kernel().workers().monitor().poll();
        return perform(statement, echoes);
    } catch (const MathError& error) {
        statement.fail(error.what());
    }
}

Value Interpreter::perform(const Syntax& statement, bool echoes) {
    const std::vector<Syntax>& parts = statement.parts;
    Value last;
    switch (statement.kind) {
    case Kind::block:
        for (const Syntax& part : parts) {
            last = execute(part, echoes);
        }
        return last;
    case Kind::loop:
        return run_loop(statement, echoes);
    case Kind::choice:
        for (std::size_t i = 0; i < parts.size(); i += 2) {
            if (i + 1 == parts.size() || truth(evaluate(parts[i]))) {
                return execute(parts[std::min(i + 1, parts.size() - 1)], echoes);
            }
        }
        return {};
    case Kind::assignment:
        last = evaluate(parts[1]);
        if (const Value target = assign(parts[0], last); echoes) {
            print(algebra_.name(algebra_.bare_text(target) + " := " + algebra_.shown(last)));
        }
        return last;
    case Kind::save:
        save(parts[0].kind == Kind::sequence && parts[0].parts.size() == 1 ? parts[0].parts[0] : parts[0]);
        return {};
    case Kind::read:
        run_file(algebra_.bare_text(evaluate(parts[0])), echoes);
        return {};
    case Kind::restart:
        if (on_restart) {
            on_restart();
        }
        globals_.clear();
        return {};
    default:
        last = evaluate(statement);
        print(echoes ? last : Value());
        return last;
    }
}

Value Interpreter::run_loop(const Syntax& loop, bool echoes) {
    const std::string& name = loop.parts[0].text;
    Rational count = as_number(evaluate(loop.parts[1]));
    const Rational end = as_number(evaluate(loop.parts[2]));
    const Rational step = as_number(evaluate(loop.parts[3]));
    if (step.is_zero()) {
        throw MathError("a loop with the step 0 never ends");
    }
    Value last;
    for (set(name, number(count)); (end - count).sign() != -step.sign(); set(name, number(count))) {
        last = execute(loop.parts[4], echoes);
        count = as_number(evaluate(loop.parts[0])) + step;
    }
    return last;
}

void Interpreter::save(const Syntax& list) {
    constexpr std::size_t width = 78;
    if (list.kind != Kind::sequence || list.parts.size() < 2) {
        throw MathError("save takes names, and then a file");
    }
    std::string text;
    for (const Syntax& name : std::span(list.parts).first(list.parts.size() - 1)) {
        if (name.kind != Kind::name) {
            name.fail("save takes names, and then a file");
        }
        const Value value = evaluate(name);
        std::string body = value.spread().empty() ? "NULL" : algebra_.text(value, width);
        if (value.kind == Value::Kind::table) {
            body.clear();
            for (const auto& [index, content] : value.table->entries) {
                body += fmt::format("{}({}) = {}", body.empty() ? "" : ",\n", index,
                                    algebra_.text(evaluated(content), width));
            }
            body = fmt::format("table([{}])", body);
        }
        text += fmt::format("{} := {};\n", algebra_.text(algebra_.name(name.text)), body);
    }
    write_file(algebra_.bare_text(evaluate(list.parts.back())), std::move(text));
}

void Interpreter::set(const std::string& name, std::optional<Value> value) {
    if (locals_ != nullptr && locals_->contains(name)) {
        (*locals_)[name] = std::move(value);
    } else if (value) {
        globals_[name] = std::move(*value);
    } else {
        globals_.erase(name);
    }
}

/// What a name holds, which is a new table if it held nothing. A name that holds a name leads on to that.
Value& Interpreter::slot(const std::string& name, bool is_global) {
    const Level level(*this);
    const bool is_local = !is_global && locals_ != nullptr && locals_->contains(name);
    if (is_local ? !(*locals_)[name] : !globals_.contains(name)) {
        Value table = Value::of(Value::Kind::table, {});
        table.table = std::make_shared<Table>(Table{name, {}});
        return is_local ? (*locals_)[name].emplace(table) : globals_[name] = table;
    }
    Value& held = is_local ? *(*locals_)[name] : globals_[name]; // NOLINT(bugprone-unchecked-optional-access)
    const Meaning* const other = algebra_.meaning(held);
    return other != nullptr && other->kind == Meaning::Kind::name ? slot(other->name, true) : held;
}

void Interpreter::assign_entry(Value& container, std::span<const Value> indices, const Value& value) {
    if (indices.empty()) {
        container = value;
        return;
    }
    const Arguments first = indices[0].spread();
    if (container.kind == Value::Kind::list && !first.empty()) {
        const std::int64_t place = as_integer(first[0]);
        if (place < 1 || place > std::ssize(container.items)) {
            throw MathError(fmt::format("the list has no entry {}", place));
        }
        Arguments rest(first.begin() + 1, first.end());
        rest.insert(rest.end(), indices.begin() + 1, indices.end());
        assign_entry(container.items[static_cast<std::size_t>(place - 1)], rest, value);
        container = Value::of(Value::Kind::list, container.items);
        return;
    }
    if (container.kind != Value::Kind::table) {
        container = Value::of(Value::Kind::table, {});
        container.table = std::make_shared<Table>(Table{"table", {}});
    }
    assign_entry(container.table->entries[algebra_.text(first, ",")], indices.subspan(1), value);
}

/// Returns the target, for the echo.
Value Interpreter::assign(const Syntax& target, const Value& value) {
    Arguments indices;
    const Syntax* root = &target;
    for (; root->kind == Kind::index; root = &root->parts[0]) {
        indices.insert(indices.begin(), evaluate(root->parts[1]));
    }
    const bool is_made = root->kind == Kind::call && root->parts[0].text == "cat";
    if (root->kind != Kind::name && !is_made) {
        target.fail(root->kind == Kind::call ? "assigning to a function call is not supported; use proc"
                                             : "only a name or an entry can be assigned to");
    }
    std::string name = root->text;
    for (const Value& piece : is_made ? evaluate(root->parts[1]).spread() : Arguments()) {
        name += algebra_.bare_text(piece);
    }
    Value shown = algebra_.name(name);
    if (!indices.empty()) {
        assign_entry(slot(name, false), indices, value);
        for (const Value& index : indices) {
            shown = algebra_.symbol({Meaning::Kind::indexed, "", shown, index.spread(), {}});
        }
        return shown;
    }
    const bool is_local = locals_ != nullptr && locals_->contains(name);
    const bool is_itself = value.kind == Value::Kind::algebraic && value.algebraic == shown.algebraic;
    if (!is_local && !is_itself && engine::occurs_in(value.algebraic, shown.algebraic.symbols()[0].symbol)) {
        throw MathError(fmt::format("recursive assignment: '{}' has no value yet, and stands on both sides", name));
    }
    if (value.kind == Value::Kind::table && value.table->name == "table") {
        value.table->name = name;
    }
    set(name, is_itself ? std::nullopt : std::optional(value));
    return shown;
}

} // namespace pnx::pn::worksheet
