#pragma once

#include <optional>
#include <ostream>

#include <pnx/engine/settings.hpp>
#include <pnx/pn/output.hpp>

namespace pnx {

/// One of several processes that fill one store. The index counts from 0.
struct Shard {
    unsigned index = 0;
    unsigned count = 1;
};

/// Is told of each file, and each store, before it is read or saved. It may throw InputError to prevent that.
using OnFile = std::function<void(const std::filesystem::path&)>;

/// Where a model's results go, beside the stream.
struct RunOptions {
    /// A folder that keeps what is shown, and gives back what it already has.
    std::filesystem::path store = {};
    Shard shard = {};
    /// Returns when all shards have called it. With it the first shard writes the results, and without it none does.
    std::function<void()> wait_for_shards = {};
    /// Cut long results short, and say so.
    bool abridges = false;
    /// False saves memory in a program that asks for each result once.
    bool keeps_results = true;
    /// Gets the files that the model includes, the stores that it loads, and what the prompt saves.
    OnFile on_file = {};
};

struct StoreQuery {
    /// With or without its indices. Empty means every result.
    std::string name = {};
    std::optional<int> order = {};
};

/// Whether a path leads to one of a store's own files, or to a place where the store would take a file for its own.
bool belongs_to_store(const std::filesystem::path& file, const std::filesystem::path& store);

/// Writes results of the store that the options name, each with the model that it was computed for.
void show_store(const Settings& settings, const RunOptions& options, const StoreQuery& query, std::ostream& out,
                const OutputOptions& output = {});

} // namespace pnx
