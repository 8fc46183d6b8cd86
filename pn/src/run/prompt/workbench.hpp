#pragma once

#include <set>
#include <string>

#include "run/session.hpp"

namespace pnx::pn {

/// A model that is edited statement by statement. A change that fails leaves it as it was.
class Workbench {
public:
    /// An empty path gives an empty model.
    Workbench(const std::filesystem::path& path, Settings settings, RunOptions options);
    Workbench(const Workbench&) = delete;
    Workbench& operator=(const Workbench&) = delete;

    Session& session() { return *session_; }
    std::string text() const { return text_of(lines_); }
    /// With the paths that lead from this file to the same includes and stores.
    std::string text_for(const std::filesystem::path& file) const;

    /// It takes the place of those that it gives a new meaning. What has been computed is kept if it only brings new
    /// names.
    void add(const std::string& statement);
    /// Takes back the last change.
    void undo();
    /// Empties the model, as a change that can be taken back.
    void reset();
    /// The statements that declare or define a name.
    std::string text_of_name(const std::string& name) const;
    /// Also if it comes from an included file.
    bool has_name(const std::string& name) const { return !session_->scope().all_named(name).empty(); }

private:
    /// One statement with the comments above it. It may declare several names.
    struct Line {
        std::string text;
        Origin start;
        std::vector<Statement> statements;
    };
    using Lines = std::vector<Line>;

    static std::string text_of(const Lines& lines);
    Lines read(const std::string& text);
    bool replaces(const Statement& fresh, const Statement& old) const;
    bool is_new_name(const Statement& statement) const;
    std::unique_ptr<Session> load(const std::filesystem::path& path, const std::string& text);

    /// Includes are found beside it.
    std::filesystem::path place_;
    Settings settings_;
    RunOptions options_;
    Sources sources_;
    Lines lines_;
    /// The text before each change.
    std::vector<std::string> earlier_;
    std::unique_ptr<Session> session_;
    /// Each change loads the whole model, which would say the same things again.
    std::set<std::string> told_while_loading_;
};

} // namespace pnx::pn
