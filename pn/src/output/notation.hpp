#pragma once

#include <functional>

#include "dag/node.hpp"
#include "model/scope.hpp"
#include "output/glyph.hpp"
#include "output/shorthand.hpp"

namespace pnx::pn {

using Sink = std::function<void(std::string_view)>;

/// Writes polynomials as expressions of the model language.
class Notation {
public:
    struct Layout {
        /// Lines are broken between terms before this column. 0 keeps to one line.
        std::size_t width = 0;
        /// Where the first line starts, and the others.
        std::size_t indent = 0;
        /// The rest are left out, and counted.
        std::size_t most_terms = SIZE_MAX;
        /// Each term is divided by this power of c.
        engine::Order order = 0;
    };

    Notation(engine::Ring& ring, const Scope& scope) : ring_(ring), scope_(scope), shorthand_(ring) {}

    engine::Ring& ring() const { return ring_; }
    const std::array<std::string, dimension>& coordinates() const { return scope_.coordinates(); }
    const std::map<std::string, std::string>& displays() const { return scope_.displays(); }
    bool is_own_name(const std::string& name) const;
    bool is_fixed_name(const std::string& name) const;

    void set_names(std::vector<Shorthand::Name> names);
    /// With the model's names. Only for printing.
    engine::Polynomial shown(const engine::Polynomial& polynomial) { return shorthand_(polynomial); }

    /// A symbol that only serves to print this.
    engine::SymbolId symbol_for(const Glyph& glyph);
    /// Empty for an atom.
    const Glyph& glyph(engine::SymbolId id);
    using Rewrite = std::function<engine::Polynomial(const engine::Polynomial&)>;
    void index_arguments_with(Rewrite rewrite);
    /// The argument of an atom, as it is to be printed.
    engine::Polynomial argument(const engine::Polynomial& polynomial) const {
        return index_argument_ ? index_argument_(polynomial) : polynomial;
    }

    void write(const engine::Polynomial& polynomial, const Layout& layout, const Sink& sink);
    std::string text(const engine::Polynomial& polynomial, const Layout& layout);
    std::string text(const engine::Polynomial& polynomial) { return text(polynomial, Layout()); }

private:
    /// A factor of a term, which stands above the fraction bar or below it.
    struct Power {
        std::string text;
        bool below = false;
    };

    Power spell(const engine::Factor& factor);
    const std::string& spell(engine::SymbolId id);
    std::string spell_root(const engine::Symbol& radical, std::int64_t exponent);

    engine::Ring& ring_;
    const Scope& scope_;
    Shorthand shorthand_;
    Rewrite index_argument_;
    std::map<std::string, engine::SymbolId> glyph_symbols_;
    std::unordered_map<engine::SymbolId, Glyph> glyphs_;
    std::vector<std::string> pieces_;
    std::unordered_map<engine::SymbolId, std::string> spellings_;
};

/// c, c^2, ...
std::string power_of_c(engine::Order exponent);
/// O(c^-4)
std::string remainder_text(engine::Order order);

} // namespace pnx::pn
