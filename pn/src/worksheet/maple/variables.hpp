#pragma once

#include "worksheet/maple/algebra.hpp"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace pnx::pn::worksheet {

/// What the names of a worksheet hold: its globals, and the locals of the procedure that is running.
class Variables {
public:
    explicit Variables(Algebra& algebra) : algebra_(algebra) {}

    /// Whether the global of this name has a value.
    bool is_assigned(const std::string& name) const { return values_.contains({0, name}); }
    bool is_local(const std::string& name) const { return frame_ != nullptr && frame_->names.contains(name); }
    bool is_parameter(const std::string& name) const { return is_local(name) && frame_->names.at(name).is_parameter; }
    bool is_in_procedure() const { return frame_ != nullptr; }
    /// Returns the call that this name belongs to where the running statement stands.
    CallId owner(const std::string& name) const { return is_local(name) ? frame_->names.at(name).call : 0; }
    /// Returns the value as it was assigned, not evaluated any further.
    std::optional<Value> held(const std::string& name, CallId call) const;
    std::optional<Value> held(const std::string& name) const { return held(name, owner(name)); }

    void assign(const std::string& name, Value value) { values_[{0, name}] = std::move(value); }
    /// Assigns to a name of this call, or to an entry of it. Returns the target, for the echo.
    Value assign(const std::string& name, CallId call, const Arguments& indices, const Value& value);
    void set(const std::string& name, CallId call, std::optional<Value> value);
    void set(const std::string& name, std::optional<Value> value) { set(name, owner(name), std::move(value)); }

    /// Returns the frame that was in use. The top level has none.
    const Frame* use_frame(const Frame* frame) { return std::exchange(frame_, frame); }
    CallId start_call() { return ++last_call_; }
    /// Forgets the locals of the call, but for those that a value or an inner procedure may still refer to.
    void end_call(CallId call);
    /// Returns the locals that a procedure with this text may use. They outlive their calls from now on.
    Frame capture(std::string_view procedure_text);
    void forget_all() {
        values_.clear();
        captured_.clear();
        aliases.clear();
        last_values.clear();
    }

    /// What names stand for where they are written, by alias or macro.
    std::map<std::string, Value> aliases;
    /// For %, %% and %%%, in this order.
    std::vector<Value> last_values;

private:
    friend class Level;

    using Key = std::pair<CallId, std::string>;

    void assign_entry(Value& container, std::span<const Value> indices, const Value& value);
    Value& slot(const std::string& name, CallId call);

    Algebra& algebra_;
    std::map<Key, Value> values_;
    std::set<Key> captured_;
    const Frame* frame_ = nullptr;
    CallId last_call_ = 0;
    int depth_ = 0;
};

/// Counts nested calls and evaluations.
class Level {
public:
    explicit Level(Variables& variables) : depth_(variables.depth_) {
        if (depth_ >= 1500) {
            throw MathError("too many levels of recursion: a name or a procedure leads back to itself");
        }
        ++depth_;
    }
    Level(const Level&) = delete;
    Level& operator=(const Level&) = delete;
    ~Level() { --depth_; }

private:
    int& depth_;
};

} // namespace pnx::pn::worksheet
