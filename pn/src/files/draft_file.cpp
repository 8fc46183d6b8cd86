#include "files/draft_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <random>

#include <fmt/core.h>

namespace pnx::pn {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_prefix = ".draft-";

} // namespace

DraftFile::DraftFile(const fs::path& folder)
    : path_((folder / fmt::format("{}{:x}-{:x}", draft_prefix, getpid(), std::random_device()())).string()),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    check_call(descriptor_ >= 0);
    flock(descriptor_, LOCK_EX);
}

DraftFile::~DraftFile() {
    if (!has_name_) {
        unlink(path_.c_str());
    }
    close(descriptor_);
}

void DraftFile::rename(const fs::path& target) {
    // A network file system may report a failed write only on closing. Closing a copy keeps the lock.
    check_call(close(dup(descriptor_)) == 0 && std::rename(path_.c_str(), target.c_str()) == 0);
    has_name_ = true;
}

void DraftFile::remove_abandoned(const fs::path& folder) {
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        if (entry.path().filename().string().starts_with(draft_prefix)) {
            // Its writer locks it before the first byte.
            const int descriptor = open(entry.path().c_str(), O_RDWR | O_CLOEXEC);
            const bool is_old =
                entry.last_write_time(error) < fs::file_time_type::clock::now() - std::chrono::minutes(1);
            if (descriptor >= 0 && (is_old || lseek(descriptor, 0, SEEK_END) > 0) &&
                flock(descriptor, LOCK_EX | LOCK_NB) == 0) {
                fs::remove(entry.path(), error);
            }
            close(descriptor);
        }
    }
}

void check_call(bool has_succeeded) {
    if (!has_succeeded) {
        throw std::system_error(errno, std::generic_category());
    }
}

void write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(descriptor, bytes.data(), bytes.size());
        check_call(count >= 0 || errno == EINTR);
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
}

} // namespace pnx::pn
