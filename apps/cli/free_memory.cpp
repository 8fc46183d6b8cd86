#include "free_memory.hpp"

#include <filesystem>
#include <fstream>
#include <optional>

namespace pnx::cli {
namespace {

namespace fs = std::filesystem;

/// The number after this word, or the first in the file.
std::optional<std::size_t> number_in(const fs::path& path, std::string_view key = "") {
    std::ifstream file(path);
    for (std::string word; !key.empty() && word != key && file >> word;) {
    }
    std::size_t number = 0;
    return file >> number ? std::optional(number) : std::nullopt;
}

} // namespace

std::size_t free_memory() {
    std::size_t least = number_in("/proc/meminfo", "MemAvailable:").value_or(0) * 1024;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const bool is_unified = line.starts_with("0::/");
        const std::size_t start = line.find(is_unified ? ":/" : ":memory:/");
        if (start == std::string::npos) {
            continue;
        }
        for (fs::path group = line.substr(line.find('/', start) + 1);; group = group.parent_path()) {
            const fs::path folder = (is_unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory") / group;
            if (const auto limit = number_in(folder / (is_unified ? "memory.max" : "memory.limit_in_bytes"))) {
                // Cached files are counted as used, but give way.
                const std::size_t used =
                    number_in(folder / "memory.stat", is_unified ? "anon" : "total_rss").value_or(0);
                least = std::min(least, std::max<std::size_t>(*limit - std::min(*limit, used), 1));
            }
            if (group.empty()) {
                break;
            }
        }
    }
    return least;
}

} // namespace pnx::cli
