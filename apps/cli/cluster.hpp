#pragma once

#include "arguments.hpp"

namespace pnx::cli {

/// This process's place among those that an MPI launcher has started.
class Cluster {
public:
    /// Joins the others, if there are any, and gives the options this rank's shard.
    explicit Cluster(Arguments& arguments);

    bool is_first() const { return rank_ == 0; }
    /// Throws InputError on every rank unless all give the same text. `what` names such texts, in the plural.
    void agree_on(const std::string& text, const std::string& what) const;
    /// Only after success.
    void leave() const;
    /// Ends all ranks, if this process has joined any. Not every launcher does so when one fails.
    static void abort(int status);

private:
    int rank_ = 0;
    void* module_ = nullptr;
};

} // namespace pnx::cli
