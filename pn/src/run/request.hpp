#pragma once

#include "tensor/dependencies.hpp"

namespace pnx::pn {

/// A show or assert statement whose names and indices have been checked.
class Request {
public:
    Request(Query given, Spacetime& spacetime, Sources& sources);
    Request(const Request&) = delete;
    Request& operator=(const Request&) = delete;

    /// The expression as it was written, with $0, $1, ... for its free labels.
    std::string pattern() const;

    Query query;
    /// Of an assertion, as it was written.
    std::string text;
    /// It points into the query.
    Body body;
    Ingredients ingredients;
    /// Whether the labels were left out, as in `show ricci`.
    bool is_bare_name = false;

private:
    const Sources& sources_;
};

} // namespace pnx::pn
