#pragma once

#include "run/presenter.hpp"
#include "run/request.hpp"
#include "run/rules.hpp"
#include "run/storing.hpp"
#include "run/vector_answer.hpp"

#include <memory>
#include <string>
#include <vector>

namespace pnx::pn {

class PpnSolver;

/// A loaded model with an engine, and all that has been computed in that. loading.cpp makes one, session.cpp answers
/// with it, and isolation.cpp keeps its statements apart.
class Session {
public:
    /// The model of a stored result is not searched for pitfalls, since its author can no longer mend them.
    enum class Text : std::uint8_t { typed, stored };

    Session(std::shared_ptr<engine::Workspace> workspace, const std::filesystem::path& path, std::string text,
            RunOptions options = {}, Text kind = Text::typed);
    /// The same model with a new engine. It says nothing while it is set up, since the original has.
    struct Again {};
    Session(const Session& original, Again again);
    /// In the place of the model's own, row by row.
    void set_metric(std::vector<Series> entries);
    /// Adds statements that only bring new names, and are known to be sound. `whole` is the model with them.
    void extend(const std::string& statements, std::string whole);

    /// Adds one solve statement. If that fails, the model stays as it was.
    void add_solution(const std::string& statement);

    /// Does the show and assert statements: the model's own, or else these. Returns whether all assertions hold.
    bool run(std::ostream& out, const OutputOptions& options = {}, const std::optional<std::string>& statements = {});
    /// No order asks for the whole of each.
    void expand(const std::vector<std::string>& expressions, std::optional<Order> order, std::ostream& out,
                const OutputOptions& options = {});
    /// Why a built-in assertion does not hold, if it does not.
    std::optional<std::string> objection_to(const std::string& assertion);
    Series series(const std::string& expression);
    std::vector<std::string> labels_of(const std::string& expression);
    std::string relabelled(const std::string& expression, const std::vector<std::string>& labels);
    /// Whether each component of the second expression is one of the first, before rules are used.
    bool covers(const std::string& whole, const std::string& part);
    void write(const std::string& name, const Series& series, Order order, std::ostream& out,
               const OutputOptions& options);
    /// The PPN parameters of a theory, and its fields in the potentials.
    void show_ppn(std::ostream& out, OutputOptions options, bool with_fields);

    /// The manifest must be of this model.
    void show_stored(const Manifest& manifest, std::optional<int> order, Writer& writer);

    /// Differs between models that differ in any statement.
    std::string fingerprint() const { return fingerprint_of(program_.identity + program_.queries); }
    std::string text() const { return program_.text + program_.queries; }
    bool has_queries() const { return !program_.queries.empty(); }
    const Scope& scope() const { return *scope_; }
    const std::shared_ptr<engine::Workspace>& workspace() const { return workspace_; }

private:
    /// What the sessions of one model share.
    struct LoadedModel {
        Program program;
        std::unique_ptr<Scope> scope;
    };
    /// The state of the engine after the model and some groundwork, and before any statement has changed it.
    struct Rest {
        std::size_t changes = 0;
        std::size_t assumptions = 0;
        /// Each part that has changed the engine, and whether it has assumed a sign.
        std::map<Origin, bool> groundwork;
        /// The signs that rules and stored results rest on, which bear on every statement.
        engine::ConditionSet conditions;
        /// The scalars that the metric and the rules have asked for.
        std::set<const Object*> built;
    };
    /// The series of a statement, and the session whose engine has them.
    struct Built {
        Session* session;
        Computation result;
    };

    bool is_at_rest() const;
    bool has_only_groundwork_of(const Ingredients& ingredients, bool that_assumed_signs) const;
    void lay_groundwork(Origin part, const std::function<void()>& work);
    void begin_statement(const Ingredients& ingredients);
    Session& fresh_session();
    Session& last_session();
    Session& session_at_rest(const Ingredients& ingredients);
    void work_in(Session& session, const std::function<void()>& work);
    Built build_alone(const Request& request, bool is_summary);
    bool holds_at_hand(const Request& request);

    void write_ppn(Writer& writer, bool with_fields);
    PpnSolver& solved_theory();
    Series ppn_parameter(unsigned place);
    void show_exact(const std::string& name, const Series& series, Writer& writer);
    void show_fields(Writer& writer);
    void show_field(const Object* field, const Indices& block, Writer& writer);

    void set_up_engine();
    void check_displays();
    void load_assumptions();
    void reduce_assumptions();
    void check_claims();
    std::string extent_of(const Query& assertion) const;
    std::unique_ptr<Writer> open_writer(std::ostream& out, const OutputOptions& options) const;
    std::unique_ptr<Request> prepare(const Query& query);
    std::unique_ptr<Request> prepare(const std::string& expression, std::optional<Order> order);
    /// The name, the labels and the order of the result.
    Computation shape_of(const Request& request, bool is_summary) const;
    void refuse_open_dimension(const Request& request) const;
    /// With its series, which costs little.
    Computation build(const Request& request, bool is_summary);
    /// Checks the metric, and gives the result the means to expand its series.
    void make_ready(const Request& request, Computation& result);
    void complete(Computation& result, bool turns);
    void check_metric(Order order);
    void check_reading_of_metric();
    /// Returns what `use` returns, or false if the statement needs components.
    bool with_indices(const Request& request, bool is_summary, const std::function<bool(VectorAnswer&)>& use);
    /// These return false if they leave the work to components.
    bool show_with_indices(const Request& request, Writer& writer,
                           const std::function<const Computation&()>& components, const Computation* stored = nullptr);
    bool show_stored_with_indices(const Manifest& manifest, const Computation& stored, Writer& writer);
    /// Builds the series of a stored result anew, if its model alone gives them. That expands nothing.
    void recover_formulas(const Manifest& manifest, Computation& stored);
    bool decide_with_indices(const Request& request, std::optional<std::string>& cause);
    void show(const Request& request, Writer& writer);
    using NameTest = std::function<bool(const Object&)>;
    /// Roots are printed by the names that pass the test.
    void present(Computation& result, Origin statement, Writer& writer, const NameTest& is_wanted);
    NameTest names_for(const Request& request) const;
    NameTest built_names() const;
    std::string conditions_of_verdict(const Request& request, const Computation& difference);
    std::optional<std::string> objection_to(const Request& request);
    engine::Stopwatch::Lap time(engine::Phase phase) { return {engine_.ring.stopwatch(), phase}; }

    RunOptions options_;
    std::shared_ptr<engine::Workspace> workspace_;
    engine::Engine& engine_;
    Sources& sources_;
    Reporter reporter_;
    std::shared_ptr<LoadedModel> model_;
    Program& program_ = model_->program;
    std::unique_ptr<Scope>& scope_ = model_->scope;
    std::unique_ptr<Spacetime> spacetime_;
    std::unique_ptr<Notation> notation_;
    std::unique_ptr<Rotation> rotation_;
    std::unique_ptr<Indexer> indexer_;
    std::unique_ptr<Storing> storing_;
    LoadedRules rules_;
    std::vector<Body> assumptions_;
    /// Of ricci_in_short_products.
    std::vector<Statement> ricci_;
    /// That of the last statement, if it was answered in index notation.
    std::shared_ptr<VectorModel> vector_model_;
    std::shared_ptr<PpnSolver> theory_;
    /// The signs that solving it has used.
    engine::ConditionSet conditions_of_theory_;
    Rest rest_;
    bool has_done_a_statement_ = false;
    /// The session that has taken over, once a statement could not use the engine of this one.
    std::unique_ptr<Session> spare_;
    /// The conditions under which the last assertion was decided, as a list.
    std::string verdict_conditions_;
    bool has_given_metric_ = false;
    bool has_read_metric_ = false;
    bool has_told_kind_ = false;
};

} // namespace pnx::pn
