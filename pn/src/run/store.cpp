#include <fmt/format.h>

#include "run/session.hpp"
#include "store/filling.hpp"

/// The part of a session that writes results to a store, and reads them.
namespace pnx::pn {
namespace {

constexpr std::size_t most_terms_unasked = 1000;

} // namespace

Manifest Session::manifest_for(const Request& request, const Result& result) {
    Manifest manifest{result.name, "", program_.text, "", result.order, {}, {}};
    std::vector<std::string> marks;
    for (const Label& label : request.body.left.free) {
        manifest.labels.push_back({request.body.labels[label.id], label.greek, label.up});
        marks.push_back(fmt::format("${:x}", marks.size()));
    }
    manifest.pattern = result.name_with(marks);

    // The count tells a whole tensor from the same text with a coordinate as its index.
    std::string name = result.name;
    std::erase(name, ' ');
    manifest.fingerprint = fingerprint_of(program_.fingerprint + name + std::to_string(result.components.size()));
    std::map<std::pair<const engine::Node*, Order>, std::size_t> sources;
    for (const Series& series : result.series) {
        const std::size_t source =
            sources.try_emplace({series.node, series.shift}, manifest.components.size()).first->second;
        const engine::Bounds bounds = engine_.evaluator.bounds(series);
        manifest.components.push_back(
            {source, bounds.is_empty() ? 0 : series.scale / result.series[source].scale, bounds.first, bounds.last});
    }
    return manifest;
}

bool Session::keep_in_store(const Request& request, Result& result, const OutputOptions& options) {
    const auto warn = [&](const std::string& message) { tell(no_origin, "warning", message); };
    Manifest manifest = manifest_for(request, result);
    DurableFile::prepare(settings_.store);
    DurableFile::prepare(settings_.store / manifest.fingerprint);
    bool is_current = false;
    try {
        if (const auto path = Manifest::path_for(settings_.store, manifest.name); std::filesystem::exists(path)) {
            const Manifest old = Manifest::read(path);
            is_current =
                old.fingerprint == manifest.fingerprint && old.order >= manifest.order && old.model == manifest.model;
            if (old.fingerprint != manifest.fingerprint) {
                tell(no_origin, "note",
                     fmt::format(
                         "the stored {} is for another model, so this one takes its place. Its pieces stay in '{}'",
                         old.name, (settings_.store / old.fingerprint).string()));
            } else {
                manifest.order = std::max(manifest.order, old.order);
            }
        }
    } catch (const DamagedFile& damage) {
        warn(fmt::format("'{}' is damaged, and is written again", damage.path.string()));
    }
    if (!is_current) {
        manifest.write(settings_.store);
    }
    const auto stored = std::make_shared<StoredResult>(settings_.store, std::move(manifest));
    Filling filling(engine_, *stored, result.series, result.order, {warn, expander_});
    const Shard shard = settings_.shard;
    filling.verify(shard);
    filling.fill(shard);
    if (shard.count > 1) {
        if (!settings_.wait_for_shards) {
            tell(no_origin, "note",
                 fmt::format("this shard of {} is stored; 'pnx show {}' prints it once all are", result.name,
                             settings_.store.string()));
            return false;
        }
        settings_.wait_for_shards();
        if (shard.index != 0) {
            return false;
        }
        stored->refresh();
        filling.fill({});
    }
    read_from(stored, result);
    if (options.abridge && !options.summary) {
        std::size_t terms = 0;
        for (const std::size_t i : result.all()) {
            for (const engine::Expansion::Part& part :
                 stored->read(i, result.order, false, engine_.ring, *spacetime_).parts) {
                terms += part.terms;
            }
        }
        if (terms > most_terms_unasked) {
            result.is_summary = true;
            read_from(stored, result);
            tell(no_origin, "note", fmt::format("'pnx show {}' prints the terms", settings_.store.string()));
        }
    }
    return true;
}

void Session::read_from(const std::shared_ptr<const StoredResult>& stored, Result& result) {
    result.expand = [this, stored, order = result.order, values = !result.is_summary](const auto& wanted,
                                                                                      const auto& visit) {
        // So that a missing piece is noticed before anything is printed.
        for (std::size_t i = 0; values && i < wanted.size(); ++i) {
            stored->read(wanted[i], order, false, engine_.ring, *spacetime_);
        }
        for (const std::size_t i : wanted) {
            visit(i, stored->read(i, order, values, engine_.ring, *spacetime_));
        }
    };
}

void Session::show_stored(const std::filesystem::path& store, const Manifest& manifest, const StoreQuery& query,
                          Writer& writer) {
    const auto watch = watch_work();
    subject_ = manifest.name;
    std::vector<Label> labels;
    std::vector<std::string> names;
    for (const Manifest::Label& label : manifest.labels) {
        labels.push_back({labels.size(), label.greek, label.up});
        names.push_back(label.name);
    }
    Result result = blank_result(labels, names, writer.options().summary);
    result.name = manifest.name;
    result.name_with = [&](const std::vector<std::string>& values) {
        std::string name = manifest.pattern;
        for (std::size_t at = 0; (at = name.find('$', at)) != std::string::npos;) {
            name.replace(at, 2, values.at(std::stoul(name.substr(at + 1, 1), nullptr, 16)));
        }
        return name;
    };
    result.order = query.order.value_or(manifest.order);
    if (result.order > manifest.order) {
        throw InputError(fmt::format("error: the store has {} only through order {}", manifest.name, manifest.order));
    }
    // Stand-ins, which show a writer the twins.
    for (const Manifest::Component& component : manifest.components) {
        result.series.push_back(engine_.dag.number(component.scale).shifted(static_cast<Order>(component.source)));
    }
    read_from(std::make_shared<StoredResult>(store, manifest), result);
    if (query.component) {
        const auto place = std::ranges::find_if(
            result.components, [&](const Indices& each) { return std::ranges::equal(each, *query.component); });
        if (place == result.components.end()) {
            throw InputError(
                fmt::format("error: {} has no component {}", manifest.name, fmt::join(*query.component, ",")));
        }
        result.expand = [expand = result.expand, i = static_cast<std::size_t>(place - result.components.begin())](
                            const auto&, const auto& visit) {
            expand({i}, [&](std::size_t, const engine::Expansion& expansion) { visit(0, expansion); });
        };
        result.components = {*place};
        result.series = {engine_.dag.number(1)};
    }
    at_place(no_origin, [&] {
        offer_names(manifest.name, true);
        writer.write(result);
    });
}

} // namespace pnx::pn
