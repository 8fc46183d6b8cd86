#pragma once

#include <string>
#include <string_view>

namespace pnx::pn {

/// Whether a message starts with "KIND: " or "PLACE: KIND: ".
inline bool is_of_kind(std::string_view message, const std::string& kind) {
    return (": " + std::string(message.substr(0, message.find('\n')))).find(": " + kind + ": ") != std::string::npos;
}

/// The text of an exception as whole lines, like the other messages. `place` stands in if it has none.
inline std::string error_lines(const std::string& text, const std::string& place = "") {
    return (is_of_kind(text, "error") ? "" : place + "error: ") + text + "\n";
}

} // namespace pnx::pn
