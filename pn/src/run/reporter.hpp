#pragma once

#include "api/pn_series.hpp"
#include "language/syntax/sources.hpp"

namespace pnx::pn {

/// Gives messages and errors their place in the model.
class Reporter {
public:
    Reporter(engine::Workspace& workspace, const Sources& sources) : workspace_(workspace), sources_(sources) {}

    void tell(Origin origin, std::string_view kind, const std::string& message) const;
    /// Runs the work, and turns its errors into messages with a place: `statement`, if there is no better.
    void at_place(Origin statement, const std::function<void()>& work) const;
    std::string place(Origin origin) const { return sources_.place(origin); }

private:
    engine::Workspace& workspace_;
    const Sources& sources_;
};

} // namespace pnx::pn
