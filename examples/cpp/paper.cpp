#include <iostream>

#include <pnx/pnx.hpp>

// The metric of examples/paper.pn, without the model language.
int main() try {
    pnx::engine::Context context;
    const pnx::Series c = context.c();
    const pnx::Series U = context.field("U");
    pnx::Metric g;
    g[0][0] = 1 - 2 * U / pow(c, 2) + context.field("phi") / pow(c, 4);
    for (std::size_t i = 1; i <= 3; ++i) {
        g[0][i] = g[i][0] = context.field("h" + std::to_string(i)) / pow(c, 3);
        g[i][i] = -(1 + 2 * context.field("V") / pow(c, 2));
    }
    pnx::Model model = pnx::Model::from_metric(context, g);
    model.expand({"velocity[^0]"}, 3, std::cout);

    const pnx::Series gamma = model.series("christoffel[0,0,0]");
    for (const pnx::Term& term : gamma.terms(3)) {
        std::cout << term.coefficient << " times " << term.factors[0].base << '\n';
    }
    std::cout << gamma.evaluate(3, {{"c", 2}, {"diff(U, t)", 4}}) << '\n';
    model.write("squared", gamma * gamma, 6, std::cout, {.format = "latex", .fragment = true});
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
