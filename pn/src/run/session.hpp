#pragma once

#include <filesystem>

#include <pnx/pn/model.hpp>

#include "api/access.hpp"
#include "indices/indexer.hpp"
#include "model/loader.hpp"
#include "output/writer.hpp"
#include "store/stored_result.hpp"
#include "tensor/rotation.hpp"

namespace pnx::pn {

/// A loaded model with all that has been computed for it.
class Session {
public:
    Session(const std::filesystem::path& path, std::string text, Settings settings,
            std::shared_ptr<engine::Shared> shared = nullptr);

    void set_metric(std::vector<Series> entries);

    /// Without `statements`, those of the model.
    bool run(Writer& writer, const std::string* statements = nullptr);
    Series series(const std::string& expression);
    void write(const std::string& name, const Series& series, Order order, Writer& writer);
    void expand(const std::vector<std::string>& expressions, Order order, Writer& writer);
    /// The three checks of the PROCRUSTES paper.
    bool check(Order order, Writer& writer);

    void show_stored(const std::filesystem::path& store, const Manifest& manifest, const StoreQuery& query,
                     Writer& writer);

    const std::string& text() const { return program_.own_text; }
    const Scope& scope() const { return *scope_; }
    const std::shared_ptr<engine::Shared>& shared() const { return shared_; }
    engine::Engine& engine() { return engine_; }

private:
    /// A query whose names and indices have been checked.
    struct Request {
        Query query;
        /// The text that a bare name stands for, if it names a whole tensor.
        std::unique_ptr<Expression> whole;
        Body body;

        const Expression& left() const { return whole ? *whole : query.left; }
    };

    std::unique_ptr<Request> prepare(Query query);
    Result evaluate(const Request& request, bool is_summary);
    void show(const Request& request, Writer& writer);
    /// Why the assertion does not hold, if it does not.
    std::optional<std::string> objection(const Request& request);
    engine::Stopwatch::Lap time(engine::Phase phase) { return {engine_.ring.stopwatch(), phase}; }
    Result blank_result(const std::vector<Label>& slots, std::vector<std::string> labels, bool is_summary);
    void offer_names(const std::string& shown, bool build);
    static void check_order(Order order);
    void check_metric(Order order);
    void load_rules();
    void add_rule(const Rule& rule);
    std::string name_with(const Request& request, const std::vector<std::string>& values) const;
    void tell(Origin origin, std::string_view kind, const std::string& message) const;

    Manifest manifest_for(const Request& request, const Result& result);
    /// Returns whether this process is to write the result, which then comes from the store.
    bool keep_in_store(const Request& request, Result& result, const OutputOptions& options);
    void read_from(const std::shared_ptr<const StoredResult>& stored, Result& result);

    /// Keeps to the memory cap and reports progress while it lives.
    engine::Monitor::Watch watch_work();
    void tell_assumptions(Origin statement);
    /// The first few terms, for a message.
    std::string brief(const engine::Polynomial& polynomial) const;

    /// Runs the work, and turns its errors into messages with a place: `statement`, if there is no better.
    void at_place(Origin statement, const std::function<void()>& work) const;

    Settings settings_;

    Sources sources_;
    Program program_;
    std::shared_ptr<engine::Shared> shared_;
    engine::Engine& engine_;
    std::unique_ptr<Scope> scope_;
    std::unique_ptr<Spacetime> spacetime_;
    std::unique_ptr<Notation> notation_;
    std::unique_ptr<Rotation> rotation_;
    std::unique_ptr<Indexer> indexer_;
    /// What is being worked on.
    std::string subject_;
    Order subject_order_ = 0;
    const engine::Expander* expander_ = nullptr;
};

} // namespace pnx::pn
