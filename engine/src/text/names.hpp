#pragma once

#include <algorithm>
#include <cmath>

#include "symbol/symbols.hpp"

namespace pnx::engine {

struct ElementaryFunction {
    SymbolKind kind;
    std::string_view name;
    long double (*value)(long double);
};

inline constexpr std::array<ElementaryFunction, 6> elementary_functions{{
    {SymbolKind::exp, "exp", [](long double x) { return std::exp(x); }},
    {SymbolKind::log, "log", [](long double x) { return std::log(x); }},
    {SymbolKind::sin, "sin", [](long double x) { return std::sin(x); }},
    {SymbolKind::cos, "cos", [](long double x) { return std::cos(x); }},
    {SymbolKind::sinh, "sinh", [](long double x) { return std::sinh(x); }},
    {SymbolKind::cosh, "cosh", [](long double x) { return std::cosh(x); }},
}};

/// Empty unless it is an elementary function.
constexpr std::string_view name_of_function(SymbolKind kind) {
    const auto* const found = std::ranges::find(elementary_functions, kind, &ElementaryFunction::kind);
    return found == elementary_functions.end() ? "" : found->name;
}

inline std::string without_spaces(std::string text) {
    std::erase(text, ' ');
    return text;
}

/// A letter, then letters, digits and _.
inline bool is_name(std::string_view text) {
    const auto is_letter = [](char letter) {
        return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
    };
    return !text.empty() && is_letter(text[0]) && std::ranges::all_of(text, [&](char letter) {
        return is_letter(letter) || (letter >= '0' && letter <= '9') || letter == '_';
    });
}

} // namespace pnx::engine
