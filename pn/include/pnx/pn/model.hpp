#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <pnx/engine/context.hpp>

namespace pnx::pn {

/// One of several processes that fill one store. The index counts from 0.
struct Shard {
    unsigned index = 0;
    unsigned count = 1;
};

struct Progress {
    std::string object;
    /// The lowest order that is not finished.
    int order = 0;
    std::uint64_t terms = 0;
    /// The resident size of the process, in bytes.
    std::uint64_t memory = 0;
    /// An estimate from 0 to 1 for this object, and 0 while there is none.
    double fraction = 0;
};

struct Settings {
    /// 0 means every core.
    unsigned threads = 0;
    /// Gets warnings, notes and failed assertions, as whole lines.
    std::function<void(std::string_view)> on_message;
    /// Called some ten times a second on the calling thread. If it returns false, the work throws Cancelled.
    std::function<bool(const Progress&)> on_progress;

    /// A cap in bytes on the resident size of the whole process. 0 is none.
    std::uint64_t memory = 0;
    /// Where terms go that do not fit under the cap. Empty means the user's cache folder.
    std::filesystem::path scratch;
    /// A folder that keeps what is shown, and gives back what it already has.
    std::filesystem::path store;
    Shard shard;
    /// Returns when all shards have called it. With it the first shard writes the results, and without it none does.
    std::function<void()> wait_for_shards;
};

struct OutputOptions {
    /// One of format_names().
    std::string format = "text";
    /// Compute every term, but write only how many there are.
    bool summary = false;
    /// Cut long results short, and say so.
    bool abridge = false;
    /// Never use index notation.
    bool components = false;
    /// For latex and html: only the equations.
    bool fragment = false;
    /// For formats that define or compute something. A second result gets a 2 after it.
    std::string name = "result";
};

/// Where the time and memory of a model have gone so far.
struct Statistics {
    double seconds_reading = 0;
    double seconds_planning = 0;
    double seconds_computing = 0;
    double seconds_writing = 0;
    /// Products of two terms.
    std::uint64_t products = 0;
    /// The most that large polynomials, and the tables that build them, have taken at once.
    std::uint64_t peak_term_bytes = 0;
    std::uint64_t series = 0;
    std::uint64_t symbols = 0;
    unsigned threads = 0;
};

std::vector<std::string> format_names();

/// The components with both indices down, for x^0 = c t.
using Metric = std::array<std::array<pnx::Series, 4>, 4>;

class Session;

/// A model in the model language. It keeps what it has computed. Bad input throws InputError, whose
/// text names the place, and a failed write throws ResourceError.
class Model {
public:
    static Model from_file(const std::filesystem::path& path, Settings settings = {});
    /// The path names the text in messages, and includes are found beside it.
    static Model from_text(std::string text, Settings settings = {}, const std::filesystem::path& path = "<model>");

    /// With the catalogue and the fields that the context has so far. Threads and memory are those of the context.
    static Model from_metric(const engine::Context& context, const Metric& metric, Settings settings = {});

    Model(Model&& other) noexcept;
    Model& operator=(Model&& other) noexcept;
    ~Model();

    /// Does the show and assert statements. Returns whether every assertion holds.
    bool run(std::ostream& out, const OutputOptions& options = {});
    /// Does these show and assert statements in their place.
    bool run(const std::string& statements, std::ostream& out, const OutputOptions& options = {});
    /// Writes these expressions through 1/c^order.
    void expand(const std::vector<std::string>& expressions, int order, std::ostream& out,
                const OutputOptions& options = {});
    /// Tests three identities that every metric obeys, and returns whether they hold.
    bool check(int order, std::ostream& out);

    /// An expression without free labels, such as "ricci[0,1]".
    pnx::Series series(const std::string& expression);
    /// Writes a series of this model's context under a name.
    void write(const std::string& name, const pnx::Series& series, int order, std::ostream& out,
               const OutputOptions& options = {});

    engine::Context context() const;
    /// Of all objects, the built-in ones too.
    std::vector<std::string> names() const;
    Statistics statistics() const;

private:
    explicit Model(std::unique_ptr<Session> session);

    std::unique_ptr<Session> session_;
};

struct StoreQuery {
    /// With or without its indices. Empty means every result.
    std::string name;
    std::optional<std::vector<int>> component;
    std::optional<int> order;
};

/// Writes results of the store that the settings name.
void show_store(const Settings& settings, const StoreQuery& query, std::ostream& out,
                const OutputOptions& options = {});

/// Writes the meaning of each built-in object, or for a name its meaning and formula.
void list_catalogue(std::ostream& out, const std::string& name = "");

} // namespace pnx::pn
