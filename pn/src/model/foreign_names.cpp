#include "model/foreign_names.hpp"

#include <array>

namespace pnx::pn {
namespace {

struct Advice {
    /// Each between spaces.
    std::string_view names;
    std::string_view text;
    std::size_t rank = 0;
};

constexpr std::array for_names{
    Advice{" E e ", "for the exponential write exp(x). Otherwise declare it with 'field' or 'constant'"},
    Advice{" D ", "for a derivative write diff(U, x)", 2},
    Advice{" D ", "for a derivative write diff(U, x, y)", 3},
    Advice{" R Ric Ricci ", "the Ricci tensor is ricci[mu,nu]", 2},
    Advice{" R Riem Riemann ", "the Riemann tensor is riemann[^alpha,beta,mu,nu]", 4},
    Advice{" G ", "the Einstein tensor is einstein[mu,nu]", 2},
    Advice{" T ", "that of the fluid is stress_energy[^mu,^nu]", 2},
    Advice{" u ", "the four-velocity of the fluid is velocity[^mu]", 1},
    Advice{" Gamma ", "the connection is christoffel[^mu,alpha,beta]", 3},
    Advice{" eta ", "define it, as in eta[0,0] = -1 and eta[i,j] = delta[i,j]", 2},
};

constexpr std::array for_functions{
    Advice{" ln ", "did you mean 'log'?"},
    Advice{" D Diff Derivative ", "for a derivative write diff(U, x)"},
    Advice{" Laplacian laplacian Delta ", "the flat Laplacian is lap(U)"},
    Advice{" cot coth sec sech csc csch ", "write it with sin, cos, sinh or cosh, as in 1/cos(x)"},
    Advice{" diag Matrix matrix ", "give each component a line, as in g[0,0] = -1, or write ds2"},
    Advice{" abs Abs sign acos asin atan acosh asinh atanh arccos arcsin arctan arccosh arcsinh arctanh erf int "
           "integrate ",
           "pnx does not have it. Declared with 'function', it would be an unknown one with none of its properties"},
};

template <class Table> std::string look_up(const Table& table, const std::string& name, std::size_t rank) {
    for (const Advice& advice : table) {
        if (advice.rank == rank && advice.names.find(" " + name + " ") != std::string_view::npos) {
            return "; " + std::string(advice.text);
        }
    }
    return "";
}

} // namespace

std::string foreign_name_advice(const std::string& name, std::size_t rank) {
    return look_up(for_names, name, rank);
}

std::string foreign_function_advice(const std::string& name) {
    return look_up(for_functions, name, 0);
}

} // namespace pnx::pn
