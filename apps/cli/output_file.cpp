#include "output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <utility>

#include <pnx/engine/errors.hpp>

namespace pnx::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_bytes = 65536;

// A signal handler has no other way to find the file.
std::atomic<const char*> draft_to_remove = nullptr;

} // namespace

OutputFile::OutputFile(const fs::path& path, std::function<void()> before_terminal)
    : before_terminal_(std::move(before_terminal)), name_(path.empty() ? "the output" : "'" + path.string() + "'") {
    struct stat old {};
    const bool exists = !path.empty() && stat(path.c_str(), &old) == 0;
    if (exists && !S_ISREG(old.st_mode)) {
        // A device or a pipe cannot be replaced.
        descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    } else if (exists && access(path.c_str(), W_OK) != 0) {
        descriptor_ = -1;
    } else if (!path.empty()) {
        target_ = exists ? fs::canonical(path) : path;
        draft_ = (target_.parent_path() / ".pnx-XXXXXX").string();
        descriptor_ = mkstemp(draft_.data());
    }
    if (descriptor_ < 0) {
        const std::string message = "cannot write " + name_ + ": " + std::generic_category().message(errno);
        errno == ENOSPC || errno == EDQUOT ? throw ResourceError(message) : throw InputError(message);
    }
    if (!draft_.empty()) {
        draft_to_remove = draft_.c_str();
        const mode_t mask = umask(0);
        umask(mask);
        fchmod(descriptor_, exists ? old.st_mode & 0777U : 0666U & ~mask);
    }
    is_terminal_ = isatty(descriptor_) != 0;
}

OutputFile::~OutputFile() {
    abandon();
    if (descriptor_ > 2) {
        close(descriptor_);
    }
}

void OutputFile::abandon() {
    if (const char* const draft = draft_to_remove.exchange(nullptr)) {
        unlink(draft);
    }
}

void OutputFile::commit() {
    sync();
    if (!draft_.empty()) {
        if (close(std::exchange(descriptor_, -1)) != 0 || rename(draft_.c_str(), target_.c_str()) != 0) {
            fail();
        }
        draft_to_remove = nullptr;
    }
}

std::streamsize OutputFile::xsputn(const char* text, std::streamsize size) {
    const std::string_view piece(text, static_cast<std::size_t>(size));
    if (pending_.size() + piece.size() > buffer_bytes || (is_terminal_ && piece.ends_with('\n'))) {
        sync();
        write_all(piece);
    } else {
        pending_ += piece;
    }
    return size;
}

OutputFile::int_type OutputFile::overflow(int_type letter) {
    if (letter != traits_type::eof()) {
        pending_ += traits_type::to_char_type(letter);
    }
    return traits_type::not_eof(letter);
}

int OutputFile::sync() {
    write_all(pending_);
    pending_.clear();
    return 0;
}

void OutputFile::write_all(std::string_view text) const {
    if (is_terminal_ && !text.empty()) {
        before_terminal_();
    }
    while (!text.empty()) {
        const ssize_t written = write(descriptor_, text.data(), text.size());
        if (written < 0 && errno != EINTR) {
            fail();
        }
        text.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
    }
}

void OutputFile::fail() const {
    throw ResourceError("cannot write " + name_ + ": " + std::generic_category().message(errno));
}

} // namespace pnx::cli
