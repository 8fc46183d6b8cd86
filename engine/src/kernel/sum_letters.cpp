#include "kernel/letter_keys.hpp"
#include "kernel/segmented_sum.hpp"

namespace pnx::engine {

void sum_letters(const Job& job) {
    sum_with(LetterKeys(*job.hashes), job);
}

} // namespace pnx::engine
