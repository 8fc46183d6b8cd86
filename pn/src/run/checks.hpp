#pragma once

#include "run/session.hpp"

namespace pnx::pn {

/// Tests the three identities of the PROCRUSTES paper, which every metric obeys, and returns whether they hold.
bool check_identities(Session& session, Order order, std::ostream& out);

} // namespace pnx::pn
