#include <iostream>

#include "arguments.hpp"
#include "output_file.hpp"
#include "process.hpp"
#include "stats.hpp"

namespace pnx::cli {
namespace {

bool perform(Arguments& arguments, std::ostream& out) {
    if (arguments.command == Arguments::Command::list) {
        pn::list_catalogue(out, arguments.name);
        return true;
    }
    if (std::error_code error; std::filesystem::equivalent(arguments.model, arguments.output_file, error)) {
        throw InputError("error: the output would overwrite the model '" + arguments.model + "'");
    }
    arguments.settings.on_message = [&out](std::string_view message) {
        out.flush();
        std::cerr << message;
    };
    tune_heap();
    // Never freed: the end of the process does that at once, where taking it apart would not.
    static pn::Model& model = *new pn::Model(pn::Model::from_file(arguments.model, arguments.settings));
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

ExitStatus run(int count, char** words) {
    Arguments arguments;
    if (const std::optional<ExitStatus> status = parse_arguments(count, words, arguments)) {
        return *status;
    }
    OutputFile file(arguments.output_file);
    std::ostream out(&file);
    out.exceptions(std::ios::badbit);
    try {
        const bool all_hold = perform(arguments, out);
        file.commit();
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
