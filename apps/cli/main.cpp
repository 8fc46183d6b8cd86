#include <unistd.h>

#include <iostream>

#include <pnx/pn/worksheet.hpp>

#include "arguments.hpp"
#include "cluster.hpp"
#include "free_memory.hpp"
#include "output_file.hpp"
#include "process.hpp"
#include "progress_line.hpp"
#include "prompt.hpp"
#include "stats.hpp"

namespace pnx::cli {
namespace {

void choose_memory(pn::Settings& settings) {
    constexpr std::uint64_t plenty = std::uint64_t{96} << 20U;
    if (settings.memory == 0) {
        settings.memory = free_memory() / 10 * 9 / Cluster::neighbours();
    }
    if (settings.memory == 0 || settings.memory >= plenty) {
        tune_heap();
    }
}

std::string read_standard_input() {
    constexpr std::size_t largest_model = std::size_t{256} << 20U;
    const auto refuse = [] { throw InputError("error: the model is larger than 256 MiB, which is the limit"); };
    std::error_code error;
    if (const auto size = std::filesystem::file_size("/dev/stdin", error); !error && size > largest_model) {
        refuse();
    }
    std::string text;
    for (std::array<char, 65536> chunk{}; std::cin.read(chunk.data(), chunk.size()) || std::cin.gcount() != 0;) {
        if (text.size() + static_cast<std::size_t>(std::cin.gcount()) > largest_model) {
            refuse();
        }
        text.append(chunk.data(), static_cast<std::size_t>(std::cin.gcount()));
    }
    return text;
}

bool perform(Arguments& arguments, std::ostream& out) {
    if (arguments.command == Arguments::Command::list) {
        pn::list_catalogue(out, arguments.name);
        return true;
    }
    if (arguments.command == Arguments::Command::show) {
        pn::show_store(arguments.settings, arguments.query, out, arguments.output);
        return true;
    }
    if (arguments.command == Arguments::Command::worksheet || arguments.command == Arguments::Command::convert) {
        (arguments.command == Arguments::Command::convert ? pn::convert_worksheet : pn::run_worksheet)(
            arguments.model, out, arguments.settings);
        return true;
    }
    if (arguments.command == Arguments::Command::repl) {
        run_prompt(arguments, out);
        return true;
    }
    // Never freed: the end of the process does that at once, where taking it apart would not.
    static pn::Model& model = *new pn::Model(
        arguments.model == "-" ? pn::Model::from_text(read_standard_input(), arguments.settings, "<stdin>")
                               : pn::Model::from_file(arguments.model, arguments.settings));
    bool all_hold = true;
    if (arguments.command == Arguments::Command::expand) {
        model.expand(arguments.expressions, arguments.order, out, arguments.output);
    } else if (arguments.command == Arguments::Command::run) {
        all_hold = model.run(out, arguments.output);
    } else {
        all_hold = model.check(arguments.order, out);
    }
    if (arguments.stats) {
        arguments.settings.on_message(describe(model.statistics()));
    }
    return all_hold;
}

/// Whether the first line of a message says that it is a note.
bool is_note(std::string_view message) {
    return message.starts_with("note: ") ||
           message.substr(0, message.find('\n')).find(": note: ") != std::string_view::npos;
}

ExitStatus run(int count, char** words) {
    Arguments arguments;
    if (const std::optional<ExitStatus> status = parse_arguments(count, words, arguments)) {
        return *status;
    }
    if (std::error_code error; std::filesystem::equivalent(arguments.model, arguments.output_file, error)) {
        throw InputError("error: the output would overwrite the model '" + arguments.model + "'");
    }
    pn::Settings& settings = arguments.settings;
    choose_memory(settings);
    const Cluster cluster(settings);
    arguments.quiet = arguments.quiet || !cluster.is_first();
    const bool is_plain = arguments.output_file.empty() && !arguments.has_format;
    arguments.output.abridge = is_plain && (isatty(STDOUT_FILENO) != 0 ||
                                            (!settings.store.empty() && arguments.command != Arguments::Command::show));
    ProgressLine progress;
    OutputFile file(cluster.is_first() ? arguments.output_file : "/dev/null", [&] { progress.clear(); });
    std::ostream out(&file);
    out.exceptions(std::ios::badbit);
    settings.on_message = [&](std::string_view message) {
        if (!arguments.quiet || !is_note(message)) {
            out.flush();
            progress.clear();
            std::cerr << message;
        }
    };
    if (!arguments.quiet) {
        settings.on_progress = [&](const pn::Progress& state) {
            progress.update(state);
            return true;
        };
    }
    try {
        const bool all_hold = perform(arguments, out);
        file.commit();
        cluster.leave();
        return all_hold ? done : assertion_failed;
    } catch (const InputError&) {
        file.pubsync(); // the results before the bad statement are good
        throw;
    }
}

} // namespace
} // namespace pnx::cli

int main(int count, char** words) {
    using namespace pnx::cli;
    guard_process();
    try {
        return run(count, words);
    } catch (const pnx::InputError& error) {
        const std::string_view message = error.what();
        std::cerr << (message.starts_with("error:") ? "pnx: " : "") << message << '\n';
        return bad_input;
    } catch (const std::bad_alloc&) {
        exit_out_of_memory();
    } catch (const std::exception& error) {
        std::cerr << "pnx: error: " << error.what() << '\n';
        return out_of_resources;
    }
}
