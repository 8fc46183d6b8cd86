#include "model/loader.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <map>
#include <set>

#include <fmt/core.h>

#include "catalogue/library.hpp"
#include "model/scope.hpp"
#include "store/files.hpp"
#include "store/manifest.hpp"
#include "syntax/parser.hpp"
#include "syntax/suggest.hpp"

namespace pnx::pn {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_file = std::size_t{256} << 20U;
constexpr int deepest_include = 1000;

template <class List> std::string listed(const List& words, std::string_view before, std::string_view after) {
    std::string text;
    for (const auto& word : words) {
        text += text.empty() ? before : ",";
        if constexpr (requires { word.up; }) {
            text += word.up ? "^" : "";
        }
        text += word.text;
    }
    return text.empty() ? text : text.append(after);
}

/// One name of a statement that may have declared several.
std::string spelled(const Statement& statement) {
    if (const auto* const list = std::get_if<CoordinateList>(&statement)) {
        return listed(list->names, "coordinates ", "");
    }
    if (const auto* const function = std::get_if<FunctionDeclaration>(&statement)) {
        return "function " + function->name.text;
    }
    const auto& field = std::get<Declaration>(statement);
    const std::vector<Word> coordinates = field.coordinates.value_or(std::vector<Word>());
    std::string text = (field.coordinates && coordinates.empty() ? "constant " : "field ") + field.name.text +
                       listed(field.indices, "[", "]") + listed(coordinates, "(", ")");
    for (const SymmetryNote& note : field.symmetries) {
        text.append(note.kind == SymmetryNote::Kind::symmetric ? " symmetric" : " antisymmetric")
            .append(listed(note.slots, "(", ")"));
    }
    return text;
}

class Loader {
public:
    explicit Loader(Sources& sources) : sources_(sources) {}

    void add_library(const Library& library) {
        const std::string name = fmt::format("<{}>", library.name);
        if (is_open_.try_emplace(name, false).second) {
            add(sources_.add(name, std::string(library.text), true));
            program_.text += &library == &libraries().front() ? "" : fmt::format("include \"{}\"\n", library.name);
        }
    }

    void add_file(const fs::path& path, std::string text) {
        bool& is_open = is_open_[identity(path)];
        is_open = true;
        const Source& source = sources_.add(path.string(), std::move(text));
        if (depth_ == 0) {
            program_.own_text = source.text;
        }
        add(source);
        is_open = false;
    }

    Program finish() {
        for (const Load& load : std::exchange(loads_, {})) {
            adopt_declarations(load);
        }
        program_.fingerprint = fingerprint_of(program_.text + unseen_);
        program_.text += displays_;
        return std::move(program_);
    }

private:
    static std::string identity(const fs::path& path) {
        std::error_code error;
        const fs::path canonical = fs::weakly_canonical(path, error);
        return (error ? path : canonical).string();
    }

    void add(const Source& source) {
        for (Parser parser(source);;) {
            auto [statements, spelling] = parser.next_statements();
            if (statements.empty()) {
                return;
            }
            if (const auto* const included = std::get_if<Include>(&statements[0])) {
                include(included->path, source);
                continue;
            }
            if (auto* const load = std::get_if<Load>(&statements[0])) {
                spelling = open_store(*load, source);
            }
            if (std::holds_alternative<Display>(statements[0])) {
                displays_.append(spelling).append("\n");
            } else if (!std::holds_alternative<Query>(statements[0])) {
                (source.built_in ? unseen_ : program_.text).append(spelling).append("\n");
            }
            std::ranges::move(statements, std::back_inserter(program_.statements));
        }
    }

    /// Returns the declaration of a field that can stand in for the result.
    std::string open_store(Load& load, const Source& from) {
        load.folder = (fs::path(from.name).parent_path() / load.path.text).string();
        std::vector<Manifest> found;
        try {
            found = Manifest::find(load.folder, load.result);
        } catch (const InputError& error) {
            fail(load.path.at, std::string(error.what()).substr(std::string_view("error: ").size()));
        }
        if (found.size() > 1) {
            fail(load.path.at, fmt::format("this store has several results; name one, as in load \"{}\" \"{}\" as {}",
                                           load.path.text, found[0].name, load.name.text));
        }
        load.manifest = std::make_shared<const Manifest>(found[0]);
        loads_.push_back(load);
        unseen_ += fmt::format("{} {} {}\n", load.name.text, found[0].fingerprint, found[0].order);
        Object object;
        object.name = load.name.text;
        for (const Manifest::Label& label : found[0].labels) {
            object.slots.push_back({label.greek, label.up});
        }
        return "field " + object.with_labels();
    }

    /// A loaded result brings the fields of its model along, unless this model has those names itself.
    void adopt_declarations(const Load& load) {
        std::set<std::pair<std::string, std::size_t>> names;
        bool has_coordinates = false;
        const auto is_new = [&](const Statement& statement) {
            const Head* head = std::get_if<Declaration>(&statement);
            head = head != nullptr ? head : std::get_if<Definition>(&statement);
            if (const auto* const function = std::get_if<FunctionDeclaration>(&statement)) {
                return names.emplace(function->name.text, SIZE_MAX).second;
            }
            if (const auto* const other = std::get_if<Load>(&statement)) {
                return names.emplace(other->name.text, other->manifest->labels.size()).second;
            }
            return std::holds_alternative<CoordinateList>(statement)
                       ? !std::exchange(has_coordinates, true)
                       : head != nullptr && !sources_.source_of(head->name.at).built_in &&
                             names.emplace(head->name.text, head->indices.size()).second;
        };
        std::ranges::for_each(program_.statements, is_new);
        const Source& source = sources_.add(load.folder, load.manifest->model);
        for (Statement& statement : Parser(source).statements()) {
            if (const auto* const included = std::get_if<Include>(&statement)) {
                include(included->path, source);
            } else if (!std::holds_alternative<Definition>(statement) && is_new(statement)) {
                program_.text += spelled(statement) + "\n";
                program_.statements.push_back(std::move(statement));
            }
        }
    }

    void include(const Word& name, const Source& from) {
        std::vector<std::string> names;
        for (const Library& library : libraries()) {
            names.emplace_back(library.name);
            if (library.name == name.text) {
                add_library(library);
                return;
            }
        }
        const fs::path path = fs::path(from.name).parent_path() / name.text;
        if (const auto known = is_open_.find(identity(path)); known != is_open_.end()) {
            if (known->second) {
                fail(name.at, fmt::format("'{}' includes itself", name.text));
            }
            return;
        }
        std::error_code error;
        if (const std::string near = suggestion(path.stem().string() + "?", names);
            !near.empty() && !fs::exists(path, error)) {
            fail(name.at, fmt::format("there is no file '{}' and no library of that name{}", path.string(), near));
        }
        if (++depth_ > deepest_include) {
            fail(name.at, "the nesting of includes is more than 1,000 deep, which is the limit");
        }
        stack_.descend([&] { add_file(path, read_model_file(path, name.at)); });
        --depth_;
    }

    Sources& sources_;
    Program program_;
    std::vector<Load> loads_;
    /// What results depend on, beside the text of the program.
    std::string unseen_;
    std::string displays_;
    std::map<std::string, bool> is_open_;
    engine::DeepStack stack_;
    int depth_ = 0;
};

} // namespace

std::string read_model_file(const fs::path& path, Origin wanted_at) {
    const auto refuse = [&](const std::string& cause) {
        fail(wanted_at, fmt::format("cannot read '{}': {}", path.string(), cause));
    };
    const std::string too_large = "it is larger than 256 MiB, which is the limit for a model file";
    std::error_code error;
    if (fs::is_directory(path, error)) {
        refuse("it is a folder");
    }
    if (const auto size = fs::file_size(path, error); !error && size > largest_file) {
        refuse(too_large);
    }
    std::ifstream file(path, std::ios::binary);
    std::string text;
    std::array<char, 65536> chunk{};
    while (file.read(chunk.data(), chunk.size()) || file.gcount() != 0) {
        text.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
        if (text.size() > largest_file) {
            refuse(too_large);
        }
    }
    if (!file.eof()) {
        refuse(std::generic_category().message(errno));
    }
    return text;
}

Program load_program(Sources& sources, const fs::path& path, std::string text) {
    Loader loader(sources);
    loader.add_library(libraries().front());
    loader.add_file(path, std::move(text));
    return loader.finish();
}

} // namespace pnx::pn
