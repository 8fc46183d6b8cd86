#include "store/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>

#include <fmt/core.h>
#include <xxhash.h>

namespace pnx::pn {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_prefix = ".draft-";
constexpr std::uint64_t bytes_per_flush = 1 << 20;

bool sync_folder(const fs::path& folder) {
    const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    // Some network file systems cannot, and need not.
    const bool is_done = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    close(descriptor);
    return is_done;
}

} // namespace

void DurableFile::prepare(const fs::path& folder) {
    std::error_code error;
    if (fs::create_directories(folder, error)) {
        sync_folder(folder / "..");
    }
    if (error) {
        const std::string message = fmt::format("cannot make the store '{}': {}", folder.string(), error.message());
        error == std::errc::no_space_on_device ? throw ResourceError(message) : throw InputError(message);
    }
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

DurableFile::DurableFile(const fs::path& folder)
    : folder_(folder),
      draft_((folder / fmt::format("{}{:x}-{:x}", draft_prefix, getpid(), std::random_device()())).string()),
      descriptor_(open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
    if (descriptor_ < 0) {
        fail();
    }
    flock(descriptor_, LOCK_EX);
}

DurableFile::~DurableFile() {
    if (!draft_.empty()) {
        unlink(draft_.c_str());
    }
    close(descriptor_);
}

void DurableFile::fail() const {
    throw ResourceError(fmt::format("cannot write to the store '{}': {}. The piece at hand needs at least {} MiB. "
                                    "What is finished is kept, and the same command goes on from there",
                                    folder_.string(), std::generic_category().message(errno), (size_ >> 20U) + 1));
}

void DurableFile::write(std::string_view bytes) {
    size_ += bytes.size();
    while (!bytes.empty()) {
        const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) {
            fail();
        }
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
#ifdef __linux__
    // The disk works while we compute, so that commit() has little to wait for.
    if (size_ >= flushed_ + bytes_per_flush) {
        sync_file_range(descriptor_, static_cast<off_t>(flushed_), static_cast<off_t>(size_ - flushed_),
                        SYNC_FILE_RANGE_WRITE);
        flushed_ = size_;
    }
#endif
}

void DurableFile::commit(const std::string& name) {
    if (fsync(descriptor_) != 0 || rename(draft_.c_str(), (folder_ / name).c_str()) != 0) {
        fail();
    }
    draft_.clear();
}

OpenFile::OpenFile(fs::path path) : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) {
        throw InputError(fmt::format("cannot read '{}': {}", path_.string(), std::generic_category().message(errno)));
    }
    size_ = static_cast<std::uint64_t>(status.st_size);
}

OpenFile::~OpenFile() {
    close(descriptor_);
}

std::string OpenFile::read(std::uint64_t offset, std::uint64_t count) const {
    if (offset > size_ || count > size_ - offset) {
        damaged();
    }
    std::string bytes(count, '\0');
    for (std::size_t done = 0; done < count;) {
        const ssize_t more = pread(descriptor_, bytes.data() + done, count - done, static_cast<off_t>(offset + done));
        if (more == 0 || (more < 0 && errno != EINTR)) {
            damaged();
        }
        done += static_cast<std::size_t>(std::max<ssize_t>(more, 0));
    }
    return bytes;
}

std::uint64_t checksum(std::string_view bytes) {
    return XXH3_64bits(bytes.data(), bytes.size());
}

std::string fingerprint_of(std::string_view bytes) {
    const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
    return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

} // namespace pnx::pn
