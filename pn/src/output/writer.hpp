#pragma once

#include <memory>

#include <pnx/pn/output.hpp>

#include "output/notation/notation.hpp"
#include "output/result.hpp"

namespace pnx::pn {

/// One output format.
class Writer {
public:
    struct Setup {
        Sink sink;
        OutputOptions options;
        /// Gets notes for the user.
        Sink note;
        /// Cut long results short, and say so.
        bool abridges = false;
    };
    /// Which rows a format has.
    enum class Rows : std::uint8_t {
        components,  // every one
        formulas,    // for every component, in index notation where that can be
        for_reading, // the same without those that are zero or follow from a symmetry
    };

    explicit Writer(Setup setup) : setup_(std::move(setup)) {}
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    virtual ~Writer() = default;

    virtual Rows rows() const { return Rows::components; }
    /// Whether it reads the series of a row beside its terms.
    virtual bool needs_formulas() const { return false; }
    /// Both arguments last until end().
    void begin(const Result& result, Notation& notation) {
        result_ = &result;
        notation_ = &notation;
        write_heading();
    }
    virtual void write(const Row& row) = 0;
    virtual void end(const Epilogue& /*epilogue*/) {}
    /// A line for people, such as the verdict on an assertion.
    virtual void remark(std::string_view /*line*/) {}
    virtual void finish() {}

    const OutputOptions& options() const { return setup_.options; }

    void set_model_text(std::string text) { model_text_ = std::move(text); }

protected:
    virtual void write_heading() {}
    const Result& result() const { return *result_; }
    Notation& notation() const { return *notation_; }
    void note(std::string_view text) const { setup_.note(text); }
    bool abridges() const { return setup_.abridges; }
    const std::string& model_text() const { return model_text_; }
    /// result, result2, ...
    std::string next_name() { return ++results_ == 1 ? options().name : options().name + std::to_string(results_); }
    /// Tells if a result has not got the name that was asked for.
    std::string renamed(const std::string& asked, std::string given) const {
        if (given != asked) {
            note("the name " + asked + " has another use in this format, so the result is called " + given);
        }
        return given;
    }
    /// Such as "This holds where r > 0." There must be a condition.
    std::string sentence_on(const std::vector<Condition>& conditions) const {
        return "This holds where " + listed(conditions, notation()) + ".";
    }
    void put(std::string_view text) const { setup_.sink(text); }
    const Sink& sink() const { return setup_.sink; }

private:
    Setup setup_;
    std::string model_text_;
    const Result* result_ = nullptr;
    Notation* notation_ = nullptr;
    int results_ = 0;
};

using MakeWriter = std::unique_ptr<Writer>(Writer::Setup);
MakeWriter make_text_writer, make_json_writer, make_model_writer, make_latex_writer, make_html_writer,
    make_maple_writer, make_mathematica_writer, make_sympy_writer, make_form_writer, make_c_writer, make_fortran_writer,
    make_numpy_writer;

} // namespace pnx::pn
