#include "output/writer.hpp"

namespace pnx::pn {

std::span<const Format> formats() {
    static constexpr std::array all{
        Format{"text", make_text_writer},
        Format{"json", make_json_writer},
        Format{"pn", make_model_writer},
        Format{"latex", make_latex_writer},
        Format{"html", make_html_writer},
        Format{"maple", make_maple_writer},
        Format{"mathematica", make_mathematica_writer},
        Format{"sympy", make_sympy_writer},
        Format{"form", make_form_writer},
        Format{"c", make_c_writer},
        Format{"fortran", make_fortran_writer},
        Format{"numpy", make_numpy_writer},
    };
    return all;
}

} // namespace pnx::pn
