#pragma once

#include <cstdint>

#include "worksheet/maple/script.hpp"

namespace pnx::pn::worksheet {

/// A Maple expression or statement. Beside each kind stand its parts.
struct Syntax {
    enum class Kind : std::uint8_t {
        number,     // text
        string,     // text
        name,       // text
        quoted,     // expression
        ditto,      // text
        list,       // sequence
        set,        // sequence
        sequence,   // items
        sum,        // terms, which may be inverted
        product,    // factors, which may be inverted; the text has a dot for each product of matrices
        binary,     // left, right; the text is the operator
        negation,   // condition
        index,      // table, sequence
        call,       // function, sequence
        procedure,  // parameters, declared locals, block, assigned names, globals; the text is its source
        block,      // statements
        assignment, // target, value
        loop,       // name, from, to, by, condition, block; if the text is "in", `from` holds the items
        jump,       // the text is "next", "break" or "quit"
        choice,     // condition, block, ..., and perhaps a last block
        save,       // sequence
        read,       // file
        restart,
    };

    Kind kind = Kind::sequence;
    bool inverted = false;
    /// Of a statement: it ends in a semicolon.
    bool echoes = false;
    const Script* script = nullptr;
    std::size_t offset = 0;
    std::string text;
    std::vector<Syntax> parts;

    [[noreturn]] void fail(const std::string& cause) const { script->fail(offset, cause); }
};

/// A block. The script must outlive it.
Syntax parse(const Script& script);

struct Token {
    enum class Kind : std::uint8_t { number, string, name, word, end };

    Kind kind = Kind::end; // a word is a keyword or a sign
    std::size_t offset = 0;
    std::string text;
};

/// Moves `offset` past the token.
Token read_token(const Script& script, std::size_t& offset);
/// Whether a name can be written without backquotes.
bool is_plain_name(std::string_view name);

} // namespace pnx::pn::worksheet
