#include <fmt/format.h>

#include "output/twins.hpp"
#include "output/writer.hpp"

namespace pnx::pn {
namespace {

using engine::Expansion;

constexpr std::size_t page_width = 100;
constexpr std::size_t most_terms_on_a_line = 40;

class TextWriter : public Writer {
public:
    using Writer::Writer;

    void write(const Result& result) override {
        const Twins twins = find_twins(result);
        std::size_t written = 0;
        std::size_t total = 0;
        result.expand(twins.independent, [&](std::size_t i, const Expansion& expansion) {
            if (i == 0) {
                separate(false);
            }
            if (!expansion.parts.empty() || expansion.remainder <= result.order || result.components.size() == 1) {
                ++written;
                total += terms_in(expansion);
                result.is_summary ? write_counts(result.name_of(i), expansion)
                                  : write_series(result, result.name_of(i), expansion);
            }
        });
        const std::string remainder = remainder_text(result.order + 1);
        if (written == 0) {
            put(fmt::format("{} = 0 + {} in every component\n", result.name, remainder));
            return;
        }
        if (result.is_summary && written > 1) {
            put(fmt::format("In all: {} terms.\n", total));
        }
        if (!twins.equations.empty()) {
            put(fmt::format("By symmetry: {}.\n", fmt::join(twins.equations, ", ")));
        }
        if (written < twins.independent.size()) {
            put(fmt::format("All other components are 0 + {}.\n", remainder));
        }
    }

    void remark(std::string_view line) override {
        separate(true);
        put(fmt::format("{}\n", line));
    }

private:
    static std::size_t terms_in(const Expansion& expansion) {
        std::size_t terms = 0;
        for (const Expansion::Part& part : expansion.parts) {
            terms += part.terms;
        }
        return terms;
    }

    void separate(bool is_remark) {
        if (last_was_remark_ && !(*last_was_remark_ && is_remark)) {
            put("\n");
        }
        last_was_remark_ = is_remark;
    }

    void write_counts(const std::string& name, const Expansion& expansion) const {
        std::vector<std::string> counts;
        for (const Expansion::Part& part : expansion.parts) {
            counts.push_back(fmt::format("{} at order {}", part.terms, part.order));
        }
        counts.push_back("then " + remainder_text(expansion.remainder));
        put(fmt::format("{}: {} terms ({})\n", name, terms_in(expansion), fmt::join(counts, ", ")));
    }

    void write_series(const Result& result, const std::string& name, const Expansion& expansion) const {
        if (terms_in(expansion) <= most_terms_on_a_line) {
            std::string line = name + " = ";
            write_parts(result, expansion, 0, [&](std::string_view piece) { line += piece; });
            if (line.size() <= page_width || expansion.parts.empty()) {
                put(line + "\n");
                return;
            }
        }
        put(name + " =\n      ");
        write_parts(result, expansion, page_width - 8, sink());
        put("\n");
    }

    /// On one line, or with a width each order on lines of its own.
    static void write_parts(const Result& result, const Expansion& expansion, std::size_t width, const Sink& sink) {
        const std::string gap = width == 0 ? " " : "\n    ";
        bool first = true;
        for (const auto& [order, terms, value] : expansion.parts) {
            if (terms == 1) {
                const std::string term = result.notation->text(value, {.order = order});
                const bool is_negative = term[0] == '-';
                sink(first ? term
                           : fmt::format("{}{} {}", gap, is_negative ? '-' : '+', term.substr(is_negative ? 1 : 0)));
            } else {
                const bool bare = first && order == 0;
                const std::string opening = bare ? "" : order < 0 ? power_of_c(-order) + "*(" : "(";
                sink(first ? opening : fmt::format("{}+ {}", gap, opening));
                result.notation->write(value, {.width = width, .indent = 6 + opening.size()}, sink);
                sink(bare ? "" : order > 0 ? ")/" + power_of_c(order) : ")");
            }
            first = false;
        }
        sink((first ? "0 " : gap) + "+ " + remainder_text(expansion.remainder));
    }

    std::optional<bool> last_was_remark_;
};

} // namespace

std::unique_ptr<Writer> make_text_writer(Writer::Setup setup) {
    return std::make_unique<TextWriter>(std::move(setup));
}

} // namespace pnx::pn
