#include "run/session.hpp"

#include <fmt/format.h>

#include "model/analysis.hpp"
#include "model/loader.hpp"
#include "run/components.hpp"
#include "syntax/parser.hpp"
#include "syntax/suggest.hpp"
#include "typeset/markup.hpp"

namespace pnx::pn {
namespace {

using Goal = engine::Schedule::Goal;

/// A result can depend on the metric at higher orders than its own, through powers of c.
constexpr Order orders_checked_beyond = 8;

constexpr std::string_view undecided =
    "which is zero at sample points, but by no relation that pnx knows, so it cannot decide";
constexpr std::size_t most_terms_sampled = 10'000;

struct Check {
    std::string_view subject;
    std::string_view identity;
};

constexpr std::array checks{
    Check{"the norm of the four-velocity", "velnorm == signature"},
    Check{"the metric times its inverse", "guu[^mu,^alpha]*gdd[alpha,nu] == delta[^mu,nu]"},
    Check{"the decomposition of the velocity gradient",
          "cud[mu,nu] == omegadd[mu,nu] + sigmadd[mu,nu] + thetascalar*(g[mu,nu] - signature*ud[mu]*ud[nu])/3"
          " + signature*acd[mu]*ud[nu]"},
};

std::shared_ptr<engine::Shared> new_context(const Settings& settings) {
    engine::Context::Options options;
    options.threads = settings.threads;
    options.memory = settings.memory;
    options.scratch = settings.scratch;
    options.on_progress = [report = settings.on_progress](std::uint64_t) { return !report || report({}); };
    return std::make_shared<engine::Shared>(std::move(options));
}

} // namespace

void Session::check_order(Order order) {
    if (std::abs(order) > largest_order) {
        throw InputError(fmt::format("error: the order {} is larger in size than 1,000, which is the limit", order));
    }
}

Session::Session(const std::filesystem::path& path, std::string text, Settings settings,
                 std::shared_ptr<engine::Shared> shared)
    : settings_(std::move(settings)), shared_(shared ? std::move(shared) : new_context(settings_)),
      engine_(shared_->engine) {
    const auto lap = time(engine::Phase::reading);
    const auto& [index, count] = settings_.shard;
    if (count == 0 || count > engine::slice_count || index >= count || (count > 1 && settings_.store.empty())) {
        throw InputError("error: a shard is one of at most 1,024, and needs a store");
    }
    engine_.ring.kernel().arena().survey();
    const auto watch = watch_work();
    at_place(no_origin, [&] {
        program_ = load_program(sources_, path, std::move(text));
        scope_ = std::make_unique<Scope>(sources_, program_.statements);
        shared_->options.coordinates = scope_->coordinates();
        spacetime_ = std::make_unique<Spacetime>(engine_, *scope_);
        notation_ = std::make_unique<Notation>(engine_.ring, *scope_);
        rotation_ = std::make_unique<Rotation>(engine_, *scope_, *spacetime_);
        spacetime_->check_definitions();
        load_rules();
        indexer_ = std::make_unique<Indexer>(engine_, *scope_, *spacetime_, *notation_);
        for (const Statement& statement : program_.statements) {
            if (const auto* const display = std::get_if<Display>(&statement)) {
                const std::string& name = display->name.text;
                if (scope_->all_named(name).empty() && !scope_->functions().contains(name)) {
                    fail(display->name.at, fmt::format("unknown name '{}'{}", name, suggestion(name, scope_->names())));
                }
                at_place(display->spelling.at, [&] { Markup(false).from_tex(display->spelling.text); });
            }
        }
    });
}

std::unique_ptr<Session::Request> Session::prepare(Query query) {
    auto request = std::make_unique<Request>(Request{std::move(query), nullptr, {}});
    const Expression& left = request->query.left;
    at_place(request->query.at, [&] {
        const auto named = scope_->all_named(left.name);
        if (!request->query.right && left.kind == Expression::Kind::name && left.indices.empty() && !named.empty() &&
            !named[0]->slots.empty()) {
            if (named.size() > 1) {
                fail(left.at, fmt::format("'{}' may be {} or {}; write the index labels", left.name,
                                          named[0]->with_labels(), named[1]->with_labels()));
            }
            // As built-in text, so that the model's coordinates cannot capture its labels.
            const Source& source = sources_.add("<expression>", named[0]->with_labels(), true);
            request->whole = std::make_unique<Expression>(Parser(source).lone_expression());
        }
        const std::optional<Expression>& right = request->query.right;
        request->body = analyse(*scope_, request->left(), right ? &*right : nullptr);
    });
    return request;
}

bool Session::run(Writer& writer, const std::string* statements) {
    const auto watch = watch_work();
    // A slip in the last statement should not wait for the work of all the others.
    std::vector<std::unique_ptr<Request>> requests;
    std::vector<Statement> others;
    if (statements != nullptr) {
        at_place(no_origin, [&] { others = Parser(sources_.add("<statement>", *statements)).statements(); });
    }
    for (const Statement& statement : statements != nullptr ? others : program_.statements) {
        if (const auto* const query = std::get_if<Query>(&statement)) {
            requests.push_back(prepare(*query));
        } else if (statements != nullptr) {
            throw InputError("error: only show and assert can be added to a loaded model");
        }
    }
    if (requests.empty()) {
        tell(no_origin, "warning", "the model has no show or assert statement; add one, or use 'pnx expand'");
    }
    bool all_hold = true;
    for (const auto& request : requests) {
        const Query& query = request->query;
        if (!query.right) {
            show(*request, writer);
        } else if (settings_.shard.index != 0) {
            continue; // the first shard does the assertions
        } else if (const std::optional<std::string> cause = objection(*request)) {
            tell(query.at, "error", "the assertion " + *cause);
            all_hold = false;
        } else {
            const std::string text = one_line(sources_.text(query.left.at, query.right->end));
            const std::string shown = text.size() <= 74 ? text : text.substr(0, text.rfind(' ', 70)) + " ...";
            writer.remark(fmt::format("holds through order {}: {}", query.order, shown));
        }
    }
    return all_hold;
}

void Session::expand(const std::vector<std::string>& expressions, Order order, Writer& writer) {
    check_order(order);
    const auto watch = watch_work();
    std::vector<std::unique_ptr<Request>> requests;
    for (const std::string& text : expressions) {
        const Source& source = sources_.add("<expression>", text);
        at_place(source.start, [&] {
            requests.push_back(prepare({source.start, Parser(source).lone_expression(), std::nullopt, order}));
        });
    }
    for (const auto& request : requests) {
        show(*request, writer);
    }
}

bool Session::check(Order order, Writer& writer) {
    check_order(order);
    const auto watch = watch_work();
    bool all_hold = true;
    for (const Check& each : checks) {
        const Source& source = sources_.add("<check>", fmt::format("assert {} order {}", each.identity, order), true);
        const auto cause = objection(*prepare(std::get<Query>(Parser(source).statements()[0])));
        writer.remark(
            fmt::format("{}: {}", each.subject, cause.value_or(fmt::format("holds through order {}", order))));
        all_hold = all_hold && !cause;
    }
    writer.remark(all_hold ? "All three checks pass." : "The checks do not pass.");
    return all_hold;
}

Result Session::blank_result(const std::vector<Label>& slots, std::vector<std::string> labels, bool is_summary) {
    Result result;
    result.labels = std::move(labels);
    result.slots = slots;
    result.components = all_components(slots);
    result.is_summary = is_summary;
    result.notation = notation_.get();
    result.indexer = indexer_.get();
    result.note = [this](const std::string& message) { tell(no_origin, "note", message); };
    const auto& coordinates = scope_->coordinates();
    const bool is_cartesian = coordinates[1] == "x" && coordinates[2] == "y" && coordinates[3] == "z";
    for (unsigned axis = 0; axis < dimension; ++axis) {
        result.value_names[axis] = axis == 0 || is_cartesian ? std::to_string(axis) : coordinates[axis];
    }
    return result;
}

Result Session::evaluate(const Request& request, bool is_summary) {
    const auto lap = time(engine::Phase::planning);
    const Body& body = request.body;
    std::vector<std::string> labels;
    for (const Label& label : body.left.free) {
        labels.push_back(body.labels[label.id]);
    }
    Result result = blank_result(body.left.free, std::move(labels), is_summary);
    result.name_with = [this, &request](const auto& values) { return name_with(request, values); };
    subject_ = result.name = result.name_with(result.labels);
    subject_order_ = result.order = request.query.order;
    FormulaMemory memory;
    for (const Indices& indices : result.components) {
        Series series = spacetime_->component(body, body.left, indices, memory);
        if (request.query.right) {
            series = engine_.dag.add(series, -spacetime_->component(body, body.right, indices, memory));
        }
        result.series.push_back(engine_.rules.reduced(series));
    }
    offer_names(result.name, false);
    check_metric(result.order + orders_checked_beyond);
    const bool turns = !result.labels.empty() && engine_.rules.is_empty() && !engine_.ring.symbols().has_atoms() &&
                       rotation_->is_covariant(body.left) &&
                       (!request.query.right || rotation_->is_covariant(body.right));
    result.expand = [this, goal = is_summary ? Goal::counts : Goal::values, turns, all = result](const auto& wanted,
                                                                                                 const auto& visit) {
        expand_components(engine_, all, wanted, goal, turns ? rotation_.get() : nullptr, visit, expander_);
    };
    return result;
}

/// All but the name that is being shown, since "r = r" says nothing.
void Session::offer_names(const std::string& shown, bool build) {
    std::vector<Shorthand::Name> names;
    for (const Object* const object : scope_->own_objects()) {
        const bool is_wanted = object->slots.empty() && object->kind == Object::Kind::defined &&
                               object->name != "ds2" && shown != object->name;
        if (is_wanted && build) {
            try {
                spacetime_->component(*object, {}, 0);
            } catch (const engine::MathError&) {
                continue; // the result did not need it
            }
        }
        const Series series = is_wanted ? spacetime_->if_built(*object).value_or(Series()) : Series();
        if (!series.is_zero() && series.shift == 0 && !series.node->has_c) {
            names.push_back({object->name, [this, series] { return engine_.evaluator.coefficient(series, 0); }});
        }
    }
    notation_->set_names(std::move(names));
}

void Session::check_metric(Order order) {
    for (const auto& [difference, indices, at] : spacetime_->asymmetries()) {
        const auto expansion =
            engine::Expander(engine_.evaluator, {engine_.rules.reduced(difference)}, order, Goal::values).take(0);
        if (!expansion.parts.empty()) {
            const auto& part = expansion.parts[0];
            fail(at, fmt::format("the metric must be symmetric, but g[{0},{1}] - g[{1},{0}] has {2} at order {3}",
                                 indices[0], indices[1], brief(part.value), part.order));
        }
    }
}

void Session::show(const Request& request, Writer& writer) {
    at_place(request.query.at, [&] {
        const auto lap = time(engine::Phase::writing);
        Result result = evaluate(request, writer.options().summary);
        if (!settings_.store.empty() && !keep_in_store(request, result, writer.options())) {
            return;
        }
        std::map<Origin, std::pair<Order, std::size_t>> limits; // the earliest end that each remainder causes
        std::optional<std::pair<std::size_t, Order>> doubt;
        result.expand = [&, expand = result.expand](const auto& wanted, const auto& visit) {
            expand(wanted, [&](std::size_t i, const engine::Expansion& expansion) {
                if (expansion.remainder <= result.order) {
                    const std::pair end(expansion.remainder, i);
                    auto& earliest = limits.try_emplace(expansion.limited_by, end).first->second;
                    earliest = std::min(earliest, end);
                }
                for (const engine::Expansion::Part& part : expansion.parts) {
                    if (!doubt && part.terms <= most_terms_sampled && engine_.ring.seems_zero(part.value)) {
                        doubt.emplace(i, part.order);
                    }
                }
                visit(i, expansion);
            });
        };
        writer.write(result);
        tell_assumptions(request.query.at);
        if (doubt) {
            tell(request.query.at, "warning",
                 fmt::format("{} has a coefficient at order {} {}", result.name_of(doubt->first), doubt->second,
                             undecided));
        }
        for (const auto& [origin, end] : limits) {
            tell(origin, "warning",
                 fmt::format("{} remainder ends {} with {}, although order {} was asked for",
                             origin == no_origin ? "a" : "this", result.name_of(end.second), remainder_text(end.first),
                             result.order));
        }
    });
}

std::optional<std::string> Session::objection(const Request& request) {
    std::optional<std::string> cause;
    at_place(request.query.at, [&] {
        const Result result = evaluate(request, false);
        std::pair<bool, Order> worst{true, engine::no_order}; // false comes before undetermined
        result.expand(result.all(), [&](std::size_t i, const engine::Expansion& expansion) {
            const auto shown = std::ranges::find_if(expansion.parts, [&](const engine::Expansion::Part& part) {
                return !engine_.ring.seems_zero(part.value);
            });
            const bool is_false = shown != expansion.parts.end();
            const bool is_doubtful = !is_false && !expansion.parts.empty();
            const std::pair rank(!is_false, is_false      ? shown->order
                                            : is_doubtful ? expansion.parts[0].order
                                                          : expansion.remainder);
            if (rank.second > result.order || rank >= worst) {
                return;
            }
            worst = rank;
            const std::string where = result.labels.empty()
                                          ? ""
                                          : fmt::format(" in the component [{}] = [{}]", fmt::join(result.labels, ","),
                                                        fmt::join(result.components[i], ","));
            if (is_false) {
                cause = fmt::format("is false{} at order {}: left minus right is {}", where, rank.second,
                                    brief(shown->value));
            } else if (is_doubtful) {
                cause = fmt::format("is undetermined{} at order {}: left minus right is {}, {}", where, rank.second,
                                    brief(expansion.parts[0].value), undecided);
            } else {
                cause = fmt::format("is undetermined{} at order {}, because of the remainder at {}", where, rank.second,
                                    sources_.place(expansion.limited_by));
            }
        });
        tell_assumptions(request.query.at);
    });
    return cause;
}

std::string Session::name_with(const Request& request, const std::vector<std::string>& values) const {
    std::map<Origin, std::pair<Origin, std::string>> replacements;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const std::size_t id = request.body.left.free[i].id;
        for (std::vector<const Formula*> open{&request.body.left}; !open.empty();) {
            const Formula& part = *open.back();
            open.pop_back();
            if (std::ranges::count(part.free, id, &Label::id) == 0) {
                continue;
            }
            for (const Argument& argument : part.arguments) {
                if (argument.label == id) {
                    replacements[argument.at] = {argument.end, values[i]};
                }
            }
            std::ranges::for_each(part.operands, [&](const Formula& operand) { open.push_back(&operand); });
        }
    }
    std::string name;
    Origin done = request.left().at;
    for (const auto& [at, replacement] : replacements) {
        name.append(sources_.text(done, at)).append(replacement.second);
        done = replacement.first;
    }
    return one_line(name.append(sources_.text(done, request.left().end)));
}

} // namespace pnx::pn
