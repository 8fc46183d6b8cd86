#pragma once

namespace pnx::pn {

/// One of several processes that fill one store. The index counts from 0.
struct Shard {
    unsigned index = 0;
    unsigned count = 1;
};

} // namespace pnx::pn
