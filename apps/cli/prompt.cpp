#include "prompt.hpp"

#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <fstream>
#include <iostream>
#include <regex>

#include <editline/readline.h>

namespace pnx::cli {
namespace {

constexpr const char* help = R"(Type a statement of a model, or an expression to see it:
  field U                    g[0,0] = -1 + 2*U/c^2      a new definition replaces the old one
  ricci[0,0]                 ricci order 6              show and assert work too
  order 6      the order for bare expressions           list [NAME]  the built-in objects
  format latex how results are written                  save FILE    write the model so far
  quit         or Ctrl-D. Ctrl-C stops a computation, and loses nothing.
)";

// A signal handler and libedit's callback have no other way in.
volatile std::sig_atomic_t is_interrupted = 0;
const std::vector<std::string>* names_to_complete = nullptr;

char* next_completion(const char* start, int count) {
    for (const std::string& name : *names_to_complete) {
        if (name.starts_with(start) && count-- == 0) {
            return strdup(name.c_str());
        }
    }
    return nullptr;
}

class Prompt {
public:
    Prompt(const Arguments& arguments, std::ostream& out)
        : settings_(arguments.settings), options_(arguments.output), out_(out) {
        settings_.on_progress = [show = settings_.on_progress](const pn::Progress& progress) {
            return (!show || show(progress)) && is_interrupted == 0;
        };
        lines_.emplace_back("", arguments.model.empty()
                                    ? ""
                                    : "include \"" + std::filesystem::absolute(arguments.model).string() + "\"");
        rebuild(lines_);
    }

    const std::vector<std::string>& names() const { return names_; }

    void take(const std::string& line) {
        const std::size_t space = std::min(line.find(' '), line.size());
        const std::string word = line.substr(0, space);
        const std::string rest = line.substr(std::min(line.find_first_not_of(' ', space), line.size()));
        const std::string code = line.substr(0, line.find('#'));
        if (word == "show" || word == "assert") {
            model_->run(with_order(code), out_, options_);
        } else if (const std::size_t equals = code.find('=');
                   equals != std::string::npos && code.find("==") != equals) {
            add(std::regex_replace(code.substr(0, std::min<std::size_t>(equals, 200)), std::regex(" "), ""), line);
        } else if (std::regex_match(word.substr(0, 20),
                                    std::regex("coordinates|constant|field|function|rule|include|load|display"))) {
            add(word == "coordinates" ? word : line, line);
        } else if (word == "order" && std::regex_match(rest.substr(0, 9), std::regex("-?\\d{1,3}"))) {
            order_ = rest;
        } else if (word == "format") {
            const std::vector<std::string> formats = pn::format_names();
            options_.format = std::ranges::count(formats, rest) != 0
                                  ? rest
                                  : throw InputError("error: there is no format '" + rest + "'");
        } else if (word == "save") {
            save(rest);
        } else if (word == "list" || word == "help") {
            word == "list" ? pn::list_catalogue(out_, rest) : void(out_ << help);
        } else if (!code.empty()) {
            model_->run((code.find("==") == std::string::npos ? "show " : "assert ") + with_order(code), out_,
                        options_);
        }
    }

private:
    /// Each with what it defines.
    using Lines = std::vector<std::pair<std::string, std::string>>;

    static std::string text_of(const Lines& lines) {
        std::string text;
        std::ranges::for_each(
            lines, [&](const auto& line) { text.append(line.second).append(line.second.empty() ? "" : "\n"); });
        return text;
    }

    std::string with_order(const std::string& code) const {
        return code.find(" order ") == std::string::npos ? code + " order " + order_ : code;
    }

    void rebuild(const Lines& lines) {
        model_ = std::make_unique<pn::Model>(pn::Model::from_text(text_of(lines), settings_, "<prompt>"));
        names_ = model_->names();
        lines_ = lines;
    }

    void add(const std::string& subject, const std::string& line) {
        Lines lines = lines_;
        std::erase_if(lines, [&](const auto& old) { return old.first == subject; });
        lines.emplace_back(subject, line);
        rebuild(lines);
    }

    void save(const std::string& path) const {
        if (std::error_code error; std::filesystem::exists(path, error)) {
            throw InputError("error: '" + path + "' exists; choose a new name");
        }
        if (!(std::ofstream(path) << text_of(lines_) << std::flush)) {
            throw InputError("error: cannot write '" + path + "'");
        }
    }

    pn::Settings settings_;
    pn::OutputOptions options_;
    std::ostream& out_;
    Lines lines_;
    std::unique_ptr<pn::Model> model_;
    std::vector<std::string> names_;
    std::string order_ = "4";
};

/// None at the end of the input. After Ctrl-C it is empty.
std::optional<std::string> read_line(bool is_terminal) {
    std::string line;
    if (!is_terminal) {
        return std::getline(std::cin, line) ? std::optional(line) : std::nullopt;
    }
    const std::unique_ptr<char, void (*)(void*)> typed(readline("pnx> "), std::free);
    if (typed == nullptr) {
        std::cout << std::endl;
        return is_interrupted != 0 ? std::optional(line) : std::nullopt;
    }
    if (*typed != '\0') {
        add_history(typed.get());
    }
    return typed.get();
}

} // namespace

void run_prompt(const Arguments& arguments, std::ostream& out) {
    Prompt prompt(arguments, out);
    const bool is_terminal = isatty(STDIN_FILENO) != 0;
    const char* const home = std::getenv("HOME");
    const std::string history = home != nullptr && is_terminal ? std::string(home) + "/.pnx_history" : "";
    struct sigaction action {};
    action.sa_handler = [](int) { is_interrupted = 1; };
    sigaction(SIGINT, &action, nullptr);
    names_to_complete = &prompt.names();
    rl_completion_entry_function = next_completion;
    rl_basic_word_break_characters = " +-*/^()[],=";
    if (!history.empty()) {
        stifle_history(1000);
        read_history(history.c_str());
    }
    out << (is_terminal ? "pnx " PNX_VERSION ". Type help, or a statement of a model.\n" : "") << std::flush;
    for (std::optional<std::string> line;
         is_interrupted = 0, (line = read_line(is_terminal)) && *line != "quit" && *line != "exit"; out.flush()) {
        try {
            is_interrupted = 0;
            prompt.take(line->substr(std::min(line->find_first_not_of(" \t"), line->size())));
        } catch (const Error& error) {
            arguments.settings.on_message(std::string(error.what()) + "\n");
        }
    }
    if (!history.empty()) {
        write_history(history.c_str());
    }
}

} // namespace pnx::cli
