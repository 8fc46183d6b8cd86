#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

namespace pnx::engine {

/// Hands out large buffers from huge pages and reuses them, because a page fault costs more than
/// the terms that fill the page. Safe for several threads.
class Arena {
public:
    Arena() = default;
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    ~Arena();

    std::byte* allocate(std::size_t bytes);
    void release(std::byte* start, std::size_t bytes);

    std::size_t peak_bytes() const;

private:
    void add_region(std::size_t bytes);
    void add_gap(std::byte* start, std::size_t bytes);

    mutable std::mutex mutex_;
    std::vector<std::pair<std::byte*, std::size_t>> regions_;
    std::map<std::byte*, std::size_t> gaps_;
    std::size_t used_ = 0;
    std::size_t peak_ = 0;
};

/// Uninitialised bytes: from the arena if there is one and they are many, else from the heap.
class Buffer {
public:
    Buffer() = default;
    Buffer(Arena* arena, std::size_t bytes);
    Buffer(Buffer&& other) noexcept { swap(other); }
    Buffer& operator=(Buffer&& other) noexcept {
        swap(other);
        return *this;
    }
    Buffer(const Buffer&) = delete;
    Buffer& operator=(const Buffer&) = delete;
    ~Buffer();

    template <class T> T* as() const { return reinterpret_cast<T*>(data_); }
    std::size_t size() const { return size_; }

private:
    void swap(Buffer& other) noexcept {
        std::swap(arena_, other.arena_);
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
    }

    Arena* arena_ = nullptr;
    std::byte* data_ = nullptr;
    std::size_t size_ = 0;
};

} // namespace pnx::engine
