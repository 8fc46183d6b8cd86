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
