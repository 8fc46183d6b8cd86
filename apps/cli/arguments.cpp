#include "arguments.hpp"

#include <CLI/CLI.hpp>

namespace pnx::cli {
namespace {

constexpr const char* examples = R"(Examples:
  pnx run examples/paper.pn
  pnx expand model.pn ricci 'velocity[^0]' --order 4
  pnx expand model.pn 'riemann[0,i,0,j]' --order 8 --format json -o tidal.json
  pnx expand model.pn --order 4 -- '-detgdd'
  pnx check model.pn --order 4
  pnx list einstein

A model:
  field U
  g[0,0] = -1 + 2*U/c^2 + O(c^-4)
  g[i,j] = (1 + 2*U/c^2)*delta[i,j] + O(c^-4)
  show ricci order 2

Exit status: 0 done, 1 an assertion does not hold, 2 bad input, 3 out of memory or disk.)";

} // namespace

std::optional<ExitStatus> parse_arguments(int count, char** words, Arguments& arguments) {
    using Command = Arguments::Command;
    CLI::App app("Exact post-Newtonian expansions: write a metric as a series in 1/c, and get its geometry.", "pnx");
    app.set_version_flag("--version", "pnx " PNX_VERSION);
    app.require_subcommand(0, 1);
    const auto add_command = [&](Command command, const char* name, const char* meaning) {
        return app.add_subcommand(name, meaning)->callback([&arguments, command] { arguments.command = command; });
    };
    CLI::App* const run = add_command(Command::run, "run", "Do a model's show and assert statements");
    CLI::App* const expand = add_command(Command::expand, "expand", "Expand expressions for a model");
    CLI::App* const check = add_command(Command::check, "check", "Test three identities on a model's metric");
    CLI::App* const list = add_command(Command::list, "list", "Show the built-in objects, or the formula of one");
    app.footer(examples);

    for (CLI::App* const command : {run, expand, check}) {
        command->add_option("MODEL", arguments.model, "The model file")->required();
        command->add_option("-o,--output", arguments.output_file, "Write to this file")->type_name("FILE");
        command->add_flag("--stats", arguments.stats, "Say where the time and the memory went");
        command->add_option("--threads", arguments.settings.threads, "Use at most N threads (default: every core)")
            ->type_name("N")
            ->check(CLI::Range(1, 65536).description(""));
    }
    expand->add_option("EXPR", arguments.expressions, "Such as ricci or 'christoffel[^i,0,0]'")->required();
    for (CLI::App* const command : {expand, check}) {
        command->add_option("--order", arguments.order, "Go through 1/c^N, inclusive")->type_name("N")->required();
    }
    for (CLI::App* const command : {run, expand}) {
        command->add_option("--format", arguments.output.format, "How to write results (default: text)")
            ->type_name("FORMAT")
            ->check(CLI::IsMember(pn::format_names()));
        command->add_flag("--summary", arguments.output.summary, "Compute every term, but print only their number");
    }
    list->add_option("NAME", arguments.name, "An object or a library");

    try {
        app.parse(count, words);
    } catch (const CLI::Success& success) {
        app.exit(success);
        return done;
    } catch (const CLI::ParseError& error) {
        std::cerr << "pnx: error: "
                  << (app.get_subcommands().empty() ? "the first word must be run, expand, check or list"
                                                    : error.what())
                  << "\nSee 'pnx --help'.\n";
        return bad_input;
    }
    if (app.get_subcommands().empty()) {
        std::cerr << app.help();
        return bad_input;
    }
    return std::nullopt;
}

} // namespace pnx::cli
