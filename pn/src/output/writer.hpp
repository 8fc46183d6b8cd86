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
        /// For a report.
        std::string model_text;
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

    void set_model_text(std::string text) { setup_.model_text = std::move(text); }

protected:
    const std::string& model_text() const { return setup_.model_text; }
    /// result, result2, ...
    std::string next_name() { return ++results_ == 1 ? options().name : options().name + std::to_string(results_); }
    void put(std::string_view text) const { setup_.sink(text); }
    const Sink& sink() const { return setup_.sink; }

private:
    Setup setup_;
    int results_ = 0;
};

struct Format {
    std::string_view name;
    std::unique_ptr<Writer> (*make)(Writer::Setup);
};

std::span<const Format> formats();

std::unique_ptr<Writer> make_text_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_json_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_model_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_latex_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_html_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_maple_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_mathematica_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_sympy_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_form_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_c_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_fortran_writer(Writer::Setup setup);
std::unique_ptr<Writer> make_numpy_writer(Writer::Setup setup);

} // namespace pnx::pn
