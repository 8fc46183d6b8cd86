#include <pnx/pn/model.hpp>

#include <ostream>

#include <fmt/format.h>

#include "model/loader.hpp"
#include "run/session.hpp"

namespace pnx::pn {
namespace {

std::unique_ptr<Writer> make_writer(std::ostream& out, const OutputOptions& options) {
    const auto all = formats();
    const auto format = std::ranges::find(all, options.format, &Format::name);
    if (format == all.end()) {
        throw InputError(fmt::format("error: there is no format '{}'; choose from {}", options.format,
                                     fmt::join(format_names(), ", ")));
    }
    if (options.summary && format - all.begin() > 1) {
        throw InputError("error: a summary is written only as text or json");
    }
    const auto is_in_name = [](char letter) {
        return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
    };
    if (options.name.empty() || std::isalpha(static_cast<unsigned char>(options.name[0])) == 0 ||
        !std::ranges::all_of(options.name, is_in_name)) {
        throw InputError("error: the name of a result starts with a letter, and has only letters, digits and _");
    }
    const auto sink = [&out](std::string_view text) {
        if (!out.write(text.data(), static_cast<std::streamsize>(text.size()))) {
            throw ResourceError("the output could not be written");
        }
    };
    return format->make({sink, options, ""});
}

} // namespace

std::vector<std::string> format_names() {
    std::vector<std::string> names;
    for (const Format& format : formats()) {
        names.emplace_back(format.name);
    }
    return names;
}

Model::Model(std::unique_ptr<Session> session) : session_(std::move(session)) {}
Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

Model Model::from_file(const std::filesystem::path& path, Settings settings) {
    std::string text;
    try {
        text = read_model_file(path);
    } catch (const engine::MathError& error) {
        throw InputError(fmt::format("error: {}", error.what()));
    }
    return from_text(std::move(text), std::move(settings), path);
}

Model Model::from_text(std::string text, Settings settings, const std::filesystem::path& path) {
    return Model(std::make_unique<Session>(path, std::move(text), std::move(settings)));
}

bool Model::run(std::ostream& out, const OutputOptions& options) {
    const auto writer = make_writer(out, options);
    writer->set_model_text(session_->text());
    const bool all_hold = session_->run(*writer);
    writer->finish();
    return all_hold;
}

void Model::expand(const std::vector<std::string>& expressions, int order, std::ostream& out,
                   const OutputOptions& options) {
    const auto writer = make_writer(out, options);
    writer->set_model_text(session_->text());
    session_->expand(expressions, order, *writer);
    writer->finish();
}

Model Model::from_metric(const engine::Context& context, const Metric& metric, Settings settings) {
    const std::shared_ptr<engine::Shared>& shared = engine::Access::shared(context);
    const auto& coordinates = shared->options.coordinates;
    std::string text = fmt::format("coordinates {}\n", fmt::join(coordinates, ", "));
    for (const auto& [name, axes] : shared->fields) {
        std::vector<std::string> arguments;
        for (unsigned axis = 0; axis < dimension; ++axis) {
            arguments.insert(arguments.end(), engine::has_axis(axes, axis) ? 1 : 0, coordinates[axis]);
        }
        text += axes == 0 ? fmt::format("constant {}\n", name)
                          : fmt::format("field {}({})\n", name, fmt::join(arguments, ", "));
    }
    std::vector<Series> entries;
    for (unsigned entry = 0; entry < dimension * dimension; ++entry) {
        entries.push_back(engine::Access::unwrap(*shared, metric[entry / dimension][entry % dimension]));
        if (entries.back() != engine::Access::unwrap(*shared, metric[entry % dimension][entry / dimension])) {
            throw InputError("error: the metric must be symmetric: give g[a][b] and g[b][a] the same series");
        }
    }
    if (!settings.store.empty()) {
        throw InputError("error: a store records the text of its model, so it needs a model that has one");
    }
    if (!settings.on_progress && shared->options.on_progress) {
        settings.on_progress = [own = shared.get()](const Progress&) {
            return own->options.on_progress(own->engine.ring.kernel().work());
        };
    }
    Model model(std::make_unique<Session>("<metric>", text, std::move(settings), shared));
    model.session_->set_metric(std::move(entries));
    return model;
}

bool Model::run(const std::string& statements, std::ostream& out, const OutputOptions& options) {
    const auto writer = make_writer(out, options);
    writer->set_model_text(session_->text());
    const bool all_hold = session_->run(*writer, &statements);
    writer->finish();
    return all_hold;
}

pnx::Series Model::series(const std::string& expression) {
    return engine::Access::wrap(session_->shared(), session_->series(expression));
}

void Model::write(const std::string& name, const pnx::Series& series, int order, std::ostream& out,
                  const OutputOptions& options) {
    const auto writer = make_writer(out, options);
    session_->write(name, engine::Access::unwrap(*session_->shared(), series), order, *writer);
    writer->finish();
}

engine::Context Model::context() const {
    return engine::Access::context(session_->shared());
}

std::vector<std::string> Model::names() const {
    std::vector<std::string> all = session_->scope().names();
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
}

bool Model::check(int order, std::ostream& out) {
    return session_->check(order, *make_writer(out, {}));
}

void show_store(const Settings& settings, const StoreQuery& query, std::ostream& out, const OutputOptions& options) {
    const auto writer = make_writer(out, options);
    for (const Manifest& manifest : Manifest::find(settings.store, query.name)) {
        writer->set_model_text(manifest.model);
        Session(Manifest::path_for(settings.store, manifest.name), manifest.model, settings)
            .show_stored(settings.store, manifest, query, *writer);
    }
    writer->finish();
}

Statistics Model::statistics() const {
    using engine::Phase;
    engine::Engine& engine = session_->engine();
    const engine::Stopwatch& watch = engine.ring.stopwatch();
    engine::Kernel& kernel = engine.ring.kernel();
    return {.seconds_reading = watch.seconds(Phase::reading),
            .seconds_planning = watch.seconds(Phase::planning),
            .seconds_computing = watch.seconds(Phase::computing),
            .seconds_writing = watch.seconds(Phase::writing),
            .products = kernel.work(),
            .peak_term_bytes = kernel.arena().peak_bytes(),
            .series = engine.dag.size(),
            .symbols = engine.ring.symbols().size(),
            .threads = kernel.workers().threads()};
}

} // namespace pnx::pn
