#include "support/models.hpp"

using namespace pnx::test;

namespace {

const std::string isotropic = R"(
field U, P[i], W[i,j] symmetric, F[i,j] antisymmetric, a(t)
g[0,0] = -1 + 2*U/c^2 + (x^2 + y^2 + z^2)/c^4
g[0,i] = (P[i] + epsilon[i,j,k]*F[j,k] + F[i,j]*x[j])/c^3
g[i,j] = (1 + a/c^2)*delta[i,j] + W[i,j]/c^2
)";

std::uint64_t products_for(const std::string& text) {
    std::ostringstream out;
    pnx::Model model = pnx::Model::from_text(text);
    model.expand({"ricci"}, 8, out, {"text", true});
    return products_so_far(model);
}

/// A rule switches the rotation off, and this one changes nothing.
const std::string idle_rule = "\nfield unused\nrule unused -> 0\n";

} // namespace

BOOST_AUTO_TEST_SUITE(rotation)

BOOST_AUTO_TEST_CASE(a_symmetric_model_takes_less_work) {
    BOOST_TEST(products_for(isotropic) * 3 < products_for(isotropic + idle_rule) * 2);
}

BOOST_AUTO_TEST_CASE(results_are_those_of_computing_each_component) {
    for (const char* const more : {
             "show riemann[0,i,mu,nu] order 5",
             "show nabla(P[i]*velocity[^mu], ^nu) order 3",
             "show diff(U, i, x) + P[i]*P[2] order 0",
             "field b(x)\nshow b*P[i] order 0",
             "Q[1] = U\nQ[2] = U\nQ[3] = 2*U\nshow diff(Q[i], j) order 0",
             "f = x^2 + y^2\nshow diff(f, i) order 0",
             "A[0] = U*x\nA[i] = diff(B, i)\nB = A[0]\nshow A[mu] order 0\nshow diff(B, i) order 0",
             "show P[i]/(U + a) + x[i]*sqrt(U) order 0",
         }) {
        const std::string model = isotropic + more;
        BOOST_TEST(run(model, {"json"}).output == run(model + idle_rule, {"json"}).output, more);
    }
}

BOOST_AUTO_TEST_CASE(raising_an_index_asks_about_the_metric) {
    BOOST_TEST(holds("field A[mu]\nds2 = -c^2*dt^2 + dx^2 + dy^2 + 2*dz^2\nB[i] = A[^i]\n"
                     "assert B[i] == A[i] - delta[i,3]*A[3]/2 order 0"));
    BOOST_TEST(!run("field A[mu]\nds2 = -c^2*dt^2 + dx^2 + dy^2 + 2*dz^2\nassert A[^i] == A[i] order 0").holds);
}

BOOST_AUTO_TEST_SUITE_END()
