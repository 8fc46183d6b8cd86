#include <cmath>
#include <numbers>

#include "api/access.hpp"
#include "number/big.hpp"

namespace pnx {
namespace engine {
namespace {

struct Elementary {
    SymbolKind kind;
    const char* name;
    double (*value)(double);
};

constexpr std::array<Elementary, 6> elementary{{
    {SymbolKind::exp, "exp", [](double x) { return std::exp(x); }},
    {SymbolKind::log, "log", [](double x) { return std::log(x); }},
    {SymbolKind::sin, "sin", [](double x) { return std::sin(x); }},
    {SymbolKind::cos, "cos", [](double x) { return std::cos(x); }},
    {SymbolKind::sinh, "sinh", [](double x) { return std::sinh(x); }},
    {SymbolKind::cosh, "cosh", [](double x) { return std::cosh(x); }},
}};

double nearest(const Rational& number) {
    return number.to_big().value.convert_to<double>();
}

Polynomial argument_of(const Symbol& atom) {
    return atom.kind == SymbolKind::exp ? atom.argument.scaled(Rational(1, atom.degree)) : atom.argument;
}

/// Computes, spells and evaluates the coefficients of one series.
class Reader {
public:
    explicit Reader(const pnx::Series& series)
        : shared_(Access::shared(series) ? Access::shared(series) : std::make_shared<Shared>(Context::Options())),
          engine_(shared_->engine), symbols_(engine_.ring.symbols()),
          series_(engine_.rules.reduced(Access::unwrap(*shared_, series))),
          watch_(engine_.ring.kernel().workers().monitor(), [this] {
              engine_.ring.kernel().arena().survey();
              if (shared_->options.on_progress && !shared_->options.on_progress(engine_.ring.kernel().work())) {
                  throw Cancelled();
              }
          }) {}

    Order first_order() { return engine_.evaluator.bounds(series_).first; }

    Polynomial coefficient(Order order) {
        if (std::abs(order) > 1000) {
            throw InputError("an order is at most 1,000 in size, which is the limit");
        }
        Polynomial value = engine_.evaluator.coefficient(series_, order);
        if (symbols_.hidden_in(value) != no_origin) {
            throw InputError("a remainder leaves order " + std::to_string(order) + " unknown");
        }
        return value;
    }

    std::vector<pnx::Term> terms(const Polynomial& polynomial) {
        std::vector<pnx::Term> all;
        for (Term& term : symbols_.sorted_terms(polynomial)) {
            std::ranges::sort(term.monomial,
                              [&](const Factor& a, const Factor& b) { return symbols_.less(a.symbol, b.symbol); });
            pnx::Term& made = all.emplace_back(pnx::Term{term.coefficient.str(), nearest(term.coefficient), {}});
            std::ranges::transform(term.monomial, std::back_inserter(made.factors), [&](const Factor& f) {
                return pnx::Term::Factor{spelled(f.symbol), f.exponent};
            });
        }
        return all;
    }

    double value(const Polynomial& polynomial, const std::map<std::string, double>& values) {
        double sum = 0;
        for (const Term& term : polynomial.term_list()) {
            double product = nearest(term.coefficient);
            for (const auto& [id, exponent] : term.monomial) {
                if (!values_.contains(id)) {
                    values_.emplace(id, value(id, values));
                }
                product *= std::pow(values_[id], static_cast<double>(exponent));
            }
            sum += product;
        }
        return sum;
    }

private:
    double value(SymbolId id, const std::map<std::string, double>& values) {
        const Symbol& symbol = symbols_[id];
        if (symbol.kind == SymbolKind::radical) {
            return std::pow(value(symbol.argument, values), 1 / static_cast<double>(symbol.degree));
        }
        if (const auto* const function = std::ranges::find(elementary, symbol.kind, &Elementary::kind);
            function != elementary.end()) {
            return function->value(value(argument_of(symbol), values));
        }
        const auto given = values.find(spelled(id));
        return engine_.ring.atoms().is_pi(id) ? std::numbers::pi
               : given != values.end()        ? given->second
                                              : throw InputError("there is no value for " + spelled(id));
    }

    std::string spelled(SymbolId id) {
        const Symbol& symbol = symbols_[id];
        std::string inner;
        for (const pnx::Term& term : terms(argument_of(symbol))) {
            std::string text = term.coefficient == "1" && !term.factors.empty() ? "" : term.coefficient;
            for (const auto& [base, exponent] : term.factors) {
                text.append(text.empty() ? "" : "*")
                    .append(exponent == 1 ? base : "(" + base + ")^(" + std::to_string(exponent) + ")");
            }
            inner.append(inner.empty() ? "" : " + ").append(text);
        }
        if (symbol.kind == SymbolKind::radical) {
            return symbol.degree == 1 ? "(" + inner + ")" : "(" + inner + ")^(1/" + std::to_string(symbol.degree) + ")";
        }
        if (symbol.is_atom()) {
            const auto* const function = std::ranges::find(elementary, symbol.kind, &Elementary::kind);
            const std::string name =
                function != elementary.end()
                    ? function->name
                    : symbols_.field(symbol.field).name + std::string(static_cast<std::size_t>(symbol.degree), '\'');
            return name + "(" + (inner.empty() ? "0" : inner) + ")";
        }
        for (unsigned axis = 0; axis < axis_count; ++axis) {
            for (std::uint32_t i = 0; i < symbol.derivatives[axis]; ++i) {
                inner.append(", ").append(shared_->options.coordinates[axis]);
            }
        }
        const std::string& name = symbols_.field(symbol.field).name;
        return inner.empty() ? name : "diff(" + name + inner + ")";
    }

    std::shared_ptr<Shared> shared_;
    Engine& engine_;
    const Symbols& symbols_;
    Series series_;
    Monitor::Watch watch_;
    std::map<SymbolId, double> values_;
};

} // namespace
} // namespace engine

std::vector<Term> Series::terms(int order) const {
    engine::Reader reader(*this);
    return reader.terms(reader.coefficient(order));
}

double Series::evaluate(int order, const std::map<std::string, double>& values) const {
    engine::Reader reader(*this);
    double sum = 0;
    for (engine::Order k = reader.first_order(); k <= order; ++k) {
        const engine::Polynomial coefficient = reader.coefficient(k);
        if (k != 0 && !coefficient.is_zero() && !values.contains("c")) {
            throw InputError("there is no value for c");
        }
        sum += reader.value(coefficient, values) *
               (k == 0 || coefficient.is_zero() ? 1 : std::pow(values.at("c"), static_cast<double>(-k)));
    }
    return sum;
}

} // namespace pnx
