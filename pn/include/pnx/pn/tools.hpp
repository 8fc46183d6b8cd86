#pragma once

#include <memory>

#include <pnx/engine/errors.hpp>
#include <pnx/pn/store.hpp>

/// What the command offers beside models and stores.
namespace pnx {

/// Writes the meaning of each built-in object, or for a name its meaning and formula.
void list_catalogue(std::ostream& out, const std::string& name = "");

/// Runs a Maple worksheet for PROCRUSTES: Maple text, .mws or .mw. Its files are in the current folder.
void run_worksheet(const std::filesystem::path& path, std::ostream& out, const Settings& settings = {},
                   const OnFile& on_file = {});
/// Writes the metric of such a worksheet as a model, with a show statement for each calc_* call.
void convert_worksheet(const std::filesystem::path& path, std::ostream& out, const Settings& settings = {},
                       const OnFile& on_file = {});

/// The text of a model, from a file or for "-" from the standard input. Throws InputError for more than 256 MiB.
std::string read_model(const std::filesystem::path& path);
/// The bytes in "512M" or "2G", and at least 1. It is 0 if the text is no size.
std::uint64_t parse_size(const std::string& text);
/// Whether a message starts with "KIND: " or "PLACE: KIND: ".
bool is_of_kind(std::string_view message, const std::string& kind);
/// The text of an exception as whole lines, like the other messages. `place` stands in if it has none.
std::string error_lines(const std::string& text, const std::string& place = "");

/// A model that is built and asked line by line.
class Prompt {
public:
    /// An empty path starts from an empty model.
    static std::unique_ptr<Prompt> open(const std::filesystem::path& model, Settings settings, RunOptions options,
                                        std::ostream& out);
    virtual ~Prompt() = default;

    /// Returns false for an assertion that does not hold. After an exception the dialogue can go on.
    virtual bool take(const std::string& line) = 0;
    /// Whether the last line has left a bracket open, or ended with an operator.
    virtual bool is_waiting() const = 0;
    /// Drops such a statement.
    virtual void interrupt() = 0;
    virtual bool has_ended() const = 0;
    /// For completion, sorted.
    virtual std::vector<std::string> words() = 0;
};

} // namespace pnx
