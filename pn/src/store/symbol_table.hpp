#pragma once

#include <set>

#include <nlohmann/json_fwd.hpp>

#include "tensor/spacetime.hpp"

/// Symbols by name, so that a piece means the same to every process.
namespace pnx::pn {

/// Describes these symbols, each after those in its argument.
nlohmann::json describe_symbols(const engine::Symbols& symbols, const std::set<engine::SymbolId>& ids);

/// What each described symbol is in this model.
std::map<engine::SymbolId, engine::Polynomial> resolve_symbols(const nlohmann::json& table, engine::Ring& ring,
                                                               Spacetime& spacetime);

/// Reads what Rational::str() wrote.
Rational parse_rational(std::string_view text);

} // namespace pnx::pn
