#pragma once

namespace pnx::cli {

/// Turns what would kill the process silently into a message and an exit status, and makes sure that an
/// interrupted run leaves no half-written file.
void guard_process();

/// Says so with advice, and exits with status 3. It allocates nothing.
[[noreturn]] void exit_out_of_memory();

} // namespace pnx::cli
