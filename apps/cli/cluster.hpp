#pragma once

#include "run/options.hpp"

namespace pnx::cli {

/// This process's place among those that an MPI launcher has started.
class Cluster {
public:
    /// Joins the others, if there are any, and gives the options this rank's shard.
    explicit Cluster(pn::RunOptions& options);

    bool is_first() const { return rank_ == 0; }
    /// Only after success. A rank that ends without it makes the launcher stop the others.
    void leave() const;

    /// How many of the launcher's processes share this machine.
    static unsigned neighbours();

private:
    int rank_ = 0;
    void (*leave_)() = nullptr;
};

} // namespace pnx::cli
