#include "model/loader.hpp"

#include <array>
#include <cerrno>
#include <fstream>
#include <map>

#include <fmt/core.h>

#include "catalogue/library.hpp"
#include "syntax/parser.hpp"
#include "syntax/suggest.hpp"

namespace pnx::pn {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_file = std::size_t{256} << 20U;
constexpr int deepest_include = 1000;

class Loader {
public:
    explicit Loader(Sources& sources) : sources_(sources) {}

    void add_library(const Library& library) {
        const std::string name = fmt::format("<{}>", library.name);
        if (is_open_.try_emplace(name, false).second) {
            add(sources_.add(name, std::string(library.text), true));
        }
    }

    void add_file(const fs::path& path, std::string text) {
        bool& is_open = is_open_[identity(path)];
        is_open = true;
        add(sources_.add(path.string(), std::move(text)));
        is_open = false;
    }

    std::vector<Statement> statements;

private:
    static std::string identity(const fs::path& path) {
        std::error_code error;
        const fs::path canonical = fs::weakly_canonical(path, error);
        return (error ? path : canonical).string();
    }

    void add(const Source& source) {
        for (Statement& statement : Parser(source).statements()) {
            if (const auto* const included = std::get_if<Include>(&statement)) {
                include(included->path, source);
            } else {
                statements.push_back(std::move(statement));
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

std::vector<Statement> load_statements(Sources& sources, const fs::path& path, std::string text) {
    Loader loader(sources);
    loader.add_library(libraries().front());
    loader.add_file(path, std::move(text));
    return std::move(loader.statements);
}

} // namespace pnx::pn
