#include "kernel/letter_keys.hpp"
#include "kernel/segmented_sum.hpp"

namespace pnx::engine {

std::vector<Segment> sum_letters(const Job& job) {
    return sum_with(LetterKeys(), job);
}

} // namespace pnx::engine
