#include "language/model/object.hpp"

#include <algorithm>

#include "language/syntax/greek.hpp"

namespace pnx::pn {

bool is_greek(std::string_view label) {
    std::string_view stem = label.substr(0, label.find_last_not_of("0123456789") + 1);
    if (stem.size() < label.size() && stem.ends_with('_')) {
        stem.remove_suffix(1);
    }
    return std::ranges::any_of(std::span(greek_letters).first(small_greek_letters),
                               [&](const auto& letter) { return letter.first == stem; });
}

std::string Object::with_labels() const {
    static constexpr std::array greek{"mu", "nu", "alpha", "beta", "gamma", "lambda", "sigma", "kappa"};
    static constexpr std::array latin{"i", "j", "k", "l", "m", "n", "a", "b"};
    std::array<std::size_t, 2> used{};
    return spelled([&](std::size_t i) { return slots[i].spacetime ? greek[used[0]++] : latin[used[1]++]; });
}

} // namespace pnx::pn
