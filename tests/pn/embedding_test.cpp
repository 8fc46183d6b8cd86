#include <cmath>

#include <pnx/pnx.hpp>

#include "support/models.hpp"

using namespace pnx::test;
using pnx::Series;

BOOST_AUTO_TEST_SUITE(embedding)

BOOST_AUTO_TEST_CASE(operators_build_series) {
    pnx::engine::Context context;
    const Series x = context.coordinate(1);
    const Series root = sqrt(1 + 2 * context.field("U") * sin(x) / pow(context.c(), 2));
    const std::vector<pnx::Term> terms = root.terms(4);
    BOOST_REQUIRE(terms.size() == 1U);
    BOOST_TEST(terms[0].coefficient == "-1/2");
    BOOST_TEST(terms[0].factors[1].base == "sin(x)");
    BOOST_TEST(root.evaluate(30, {{"c", 10}, {"U", 3}, {"x", 1}}) == std::sqrt(1 + 0.06 * std::sin(1)),
               boost::test_tools::tolerance(1e-13));
    BOOST_TEST((diff(x * x / 3, x) - Series(2, 3) * x).terms(0).empty());
    BOOST_CHECK_THROW((root + context.remainder(4)).terms(4), pnx::InputError);
    BOOST_CHECK_THROW(root + pnx::engine::Context().c(), pnx::InputError);
    BOOST_CHECK_THROW(root.evaluate(2, {{"c", 1}}), pnx::InputError);
}

BOOST_AUTO_TEST_CASE(a_metric_needs_no_text) {
    pnx::engine::Context context;
    const Series potential = context.field("U") / pow(context.c(), 2);
    pnx::pn::Metric g;
    g[0][0] = -1 + 2 * potential + context.remainder(4);
    g[1][1] = g[2][2] = g[3][3] = 1 + 2 * potential;
    pnx::pn::Model model = pnx::pn::Model::from_metric(context, g);
    BOOST_TEST((model.series("christoffel[^1,0,0]") + diff(potential, context.coordinate(1))).terms(2).empty());
    std::ostringstream out;
    model.expand({"ricci[0,0]"}, 6, out);
    BOOST_TEST(out.str() == "ricci[0,0] = -lap(U)/c^2 + O(c^-4)\n");
    g[0][1] = potential;
    BOOST_CHECK_THROW(pnx::pn::Model::from_metric(context, g), pnx::InputError);
}

BOOST_AUTO_TEST_CASE(a_cancelled_model_can_go_on) {
    pnx::pn::Settings settings;
    bool is_wanted = false;
    settings.on_progress = [&](const pnx::pn::Progress&) { return is_wanted; };
    pnx::pn::Model model = pnx::pn::Model::from_file(PNX_SOURCE_DIR "/examples/metrics/general.pn", settings);
    std::ostringstream out;
    BOOST_CHECK_THROW(model.expand({"ricci"}, 40, out, {"text", true}), pnx::Cancelled);
    is_wanted = true;
    BOOST_TEST(model.run("assert ricci[mu,nu] == -ricdndn[mu,nu] order 5", out));
}

BOOST_AUTO_TEST_SUITE_END()
