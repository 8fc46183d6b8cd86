#pragma once

#include <memory>

#include "output/notation.hpp"
#include "output/result.hpp"

namespace pnx::pn {

/// One output format.
class Writer {
public:
    struct Setup {
        Notation& notation;
        Sink sink;
        bool summary;
    };

    Writer() = default;
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    virtual ~Writer() = default;

    virtual void write(const Result& result) = 0;
    /// A line for people, such as the verdict on an assertion.
    virtual void remark(std::string_view /*line*/) {}
    virtual void finish() {}
};

struct Format {
    std::string_view name;
    std::unique_ptr<Writer> (*make)(Writer::Setup);
};

std::span<const Format> formats();

std::unique_ptr<Writer> make_text_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_json_writer(Writer::Setup setup);

} // namespace pnx::pn
