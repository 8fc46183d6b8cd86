#pragma once

#include <array>
#include <iosfwd>

#include <climits>
#include <pnx/engine/context.hpp>
#include <pnx/pn/store.hpp>
#include <string>
#include <vector>

namespace pnx {

namespace pn {
class Session;
}

/// In the place of an order, this asks expand() for the whole of an exact and finite result.
inline constexpr int all_orders = INT_MIN;

/// The components with both indices down, for x^0 = c t.
using Metric = std::array<std::array<Series, 4>, 4>;

/// A metric and other definitions, with the catalogue of objects. It keeps what it has computed, and copies share
/// it. Bad input throws InputError, whose text names the place, and a failed write throws ResourceError.
class Model {
public:
    static Model from_file(const std::filesystem::path& path, Settings settings = {});
    /// In the model language. The path names the text in messages, and includes are found beside it.
    static Model from_text(std::string text, Settings settings = {}, const std::filesystem::path& path = "<model>");
    static Model from_text(std::string text, Settings settings, const std::filesystem::path& path, RunOptions options);
    /// With the settings of the context, and the fields that it has so far.
    static Model from_metric(const engine::Context& context, const Metric& metric);

    // With these declared, a move copies, and leaves no empty model behind.
    Model(const Model&) = default;
    Model& operator=(const Model&) = default;

    /// Does the show and assert statements. Returns whether every assertion holds.
    bool run(std::ostream& out, const OutputOptions& options = {});
    /// Whether it has a show or an assert statement.
    bool has_queries() const;
    /// Writes these expressions, such as "ricci" or "christoffel[^i,0,0]", through 1/c^order.
    void expand(const std::vector<std::string>& expressions, int order, std::ostream& out,
                const OutputOptions& options = {});
    /// An expression without free labels, such as "ricci[0,1]".
    Series series(const std::string& expression);
    /// The free labels of an expression, in the order of the indices of its result.
    std::vector<std::string> labels(const std::string& expression);
    /// The expression with other labels, or digits, in their places: "ricci" and {"0", "i"} give "ricci[0,i]".
    std::string relabel(const std::string& expression, const std::vector<std::string>& labels);
    /// Adds a solve statement, as in "solve motion: vary(L, y[i]) == 0 for diff(y[i], t, t)". The expressions of
    /// expand() and series() may then have subs(e, motion), as they may partial, vary, subs and integrate.
    void solve(const std::string& statement);

    /// Writes a series of this model's context as "label = ...", with the model's indices and spellings.
    /// Code and other systems get OutputOptions::name, and the label in a comment.
    void write(const std::string& label, const Series& series, int order, std::ostream& out,
               const OutputOptions& options = {});
    /// Writes the PPN parameters of a theory, and with `fields` its solution. ppn_gamma and the others are names in
    /// every expression too.
    void ppn(std::ostream& out, const OutputOptions& options = {}, bool fields = false);

    /// Tests the three identities of the PROCRUSTES paper, which every metric obeys, and returns whether they hold.
    bool check(int order, std::ostream& out);

    engine::Context context() const;
    /// All its statements, with those of included files.
    std::string text() const;
    /// Differs between models that differ in any statement.
    std::string fingerprint() const;
    /// Where the time and the memory have gone so far, as lines of text.
    std::string statistics() const;

private:
    explicit Model(std::shared_ptr<pn::Session> session) : session_(std::move(session)) {}

    std::shared_ptr<pn::Session> session_;
};

/// As Model::write, for a series that needs no model.
void write(const std::string& label, const Series& series, int order, std::ostream& out,
           const OutputOptions& options = {});

} // namespace pnx
