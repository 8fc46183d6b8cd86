#pragma once

#include <memory>

#include <pnx/pn/model.hpp>

#include "output/notation.hpp"
#include "output/result.hpp"

namespace pnx::pn {

/// One output format.
class Writer {
public:
    struct Setup {
        Sink sink;
        OutputOptions options;
    };

    explicit Writer(Setup setup) : setup_(std::move(setup)) {}
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    virtual ~Writer() = default;

    virtual void write(const Result& result) = 0;
    /// A line for people, such as the verdict on an assertion.
    virtual void remark(std::string_view /*line*/) {}
    virtual void finish() {}

    const OutputOptions& options() const { return setup_.options; }

protected:
    void put(std::string_view text) const { setup_.sink(text); }
    const Sink& sink() const { return setup_.sink; }

private:
    Setup setup_;
};

struct Format {
    std::string_view name;
    std::unique_ptr<Writer> (*make)(Writer::Setup);
};

std::span<const Format> formats();

std::unique_ptr<Writer> make_text_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_json_writer(Writer::Setup setup);

} // namespace pnx::pn
