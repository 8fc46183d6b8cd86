#include <algorithm>

#include "api/access.hpp"

namespace pnx {
namespace engine {
namespace {

void check_name(const std::string& name) {
    const auto is_in_name = [](char letter) {
        return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
    };
    if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
        !std::ranges::all_of(name, is_in_name) || name == "c" || name == "pi") {
        throw InputError(
            "'" + name +
            "' cannot be a name: it starts with a letter, has only letters, digits and _, and is not c or pi");
    }
}

unsigned checked_axis(int axis) {
    return axis >= 0 && axis < static_cast<int>(axis_count) ? static_cast<unsigned>(axis)
                                                            : throw InputError("an axis is 0, 1, 2 or 3");
}

pnx::Series apply(SymbolKind kind, const pnx::Series& argument) {
    const std::shared_ptr<Shared> shared = Access::shared(argument);
    if (!shared) {
        throw InputError("a function or a root of a plain number needs a context: add 0*context.c() to it");
    }
    return Access::wrap(shared, shared->engine.dag.apply({kind}, Access::unwrap(*shared, argument)));
}

} // namespace

Context::Context(Options options) : shared_(std::make_shared<Shared>(std::move(options))) {
    const auto& names = shared_->options.coordinates;
    std::ranges::for_each(names, check_name);
    if (std::set(names.begin(), names.end()).size() != names.size()) {
        throw InputError("the coordinates need different names");
    }
}

pnx::Series Context::c() const {
    return Access::wrap(shared_, shared_->engine.dag.number(1).shifted(-1));
}

pnx::Series Context::coordinate(int axis) const {
    const unsigned place = checked_axis(axis);
    return Access::wrap(shared_, shared_->engine.dag.symbol(shared_->engine.ring.symbols().add_coordinate(
                                     shared_->options.coordinates[place], place)));
}

pnx::Series Context::field(const std::string& name, const std::vector<int>& axes) {
    check_name(name);
    Axes set = 0;
    std::ranges::for_each(axes, [&](int axis) { set |= 1U << checked_axis(axis); });
    if (std::ranges::count(shared_->options.coordinates, name) != 0 ||
        shared_->fields.try_emplace(name, set).first->second != set) {
        throw InputError("'" + name + "' is already a coordinate, or a field of other coordinates");
    }
    Symbols& symbols = shared_->engine.ring.symbols();
    return Access::wrap(shared_, shared_->engine.dag.symbol(symbols.jet(symbols.declare(name, set))));
}

pnx::Series Context::remainder(int order) {
    return Access::wrap(shared_, shared_->engine.dag.remainder(program_origin).shifted(order));
}

} // namespace engine

using engine::Access;

Series::Series(std::int64_t numerator, std::int64_t denominator)
    : Series(Access::wrap(nullptr, {nullptr, 0, {numerator, denominator}})) {}

Series operator+(const Series& a, const Series& b) {
    const auto shared = Access::shared(Access::shared(a) ? a : b);
    return Access::wrap(shared, shared ? shared->engine.dag.add(Access::unwrap(*shared, a), Access::unwrap(*shared, b))
                                       : engine::Series{nullptr, 0, Access::number(a) + Access::number(b)});
}

Series operator*(const Series& a, const Series& b) {
    const auto shared = Access::shared(Access::shared(a) ? a : b);
    return Access::wrap(shared,
                        shared ? shared->engine.dag.multiply(Access::unwrap(*shared, a), Access::unwrap(*shared, b))
                               : engine::Series{nullptr, 0, Access::number(a) * Access::number(b)});
}

Series pow(const Series& base, const Series& rational_exponent) {
    if (Access::shared(rational_exponent)) {
        throw InputError("an exponent must be a plain rational number; for any other write exp(n*log(x))");
    }
    const engine::Rational exponent = Access::number(rational_exponent);
    if (const auto shared = Access::shared(base)) {
        return Access::wrap(shared, shared->engine.dag.power(Access::unwrap(*shared, base), exponent));
    }
    const std::optional<std::int64_t> whole = exponent.to_int64();
    return whole ? Access::wrap(nullptr, {nullptr, 0, Access::number(base).pow(*whole)})
                 : exp(log(base) * rational_exponent);
}

Series exp(const Series& a) {
    return engine::apply(engine::SymbolKind::exp, a);
}

Series log(const Series& a) {
    return engine::apply(engine::SymbolKind::log, a);
}

Series sin(const Series& a) {
    return engine::apply(engine::SymbolKind::sin, a);
}

Series cos(const Series& a) {
    return engine::apply(engine::SymbolKind::cos, a);
}

Series diff(const Series& a, const Series& coordinate) {
    const auto shared = Access::shared(coordinate);
    for (unsigned axis = 0; shared && axis < engine::axis_count; ++axis) {
        if (Access::unwrap(*shared, Access::context(shared).coordinate(static_cast<int>(axis))) ==
            Access::unwrap(*shared, coordinate)) {
            return Access::wrap(shared, shared->engine.dag.derivative(Access::unwrap(*shared, a), axis));
        }
    }
    throw InputError("diff takes one of the coordinates");
}

} // namespace pnx
