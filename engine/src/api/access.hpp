#pragma once

#include <pnx/engine/context.hpp>

#include "api/shared.hpp"

namespace pnx {

/// A plain number has no context, and only the scale of its series.
struct Series::Value {
    std::shared_ptr<engine::Shared> shared;
    engine::Series series;
};

namespace engine {

/// The place of what a program has built, and no text.
inline constexpr Origin program_origin = UINT32_MAX;

/// Between the public handles and the engine.
struct Access {
    static const std::shared_ptr<Shared>& shared(const Context& context) { return context.shared_; }
    static Context context(std::shared_ptr<Shared> shared) { return Context(std::move(shared)); }
    static std::shared_ptr<Shared> shared(const pnx::Series& series) {
        return series.value_ ? series.value_->shared : nullptr;
    }
    static Rational number(const pnx::Series& series) { return series.value_ ? series.value_->series.scale : 0; }

    static pnx::Series wrap(std::shared_ptr<Shared> shared, Series series) {
        pnx::Series wrapped;
        wrapped.value_ =
            std::make_shared<const pnx::Series::Value>(pnx::Series::Value{std::move(shared), std::move(series)});
        return wrapped;
    }

    static Series unwrap(Shared& shared, const pnx::Series& series) {
        if (!Access::shared(series)) {
            return shared.engine.dag.number(number(series));
        }
        return series.value_->shared.get() == &shared ? series.value_->series
                                                      : throw InputError("these series belong to different contexts");
    }
};

} // namespace engine
} // namespace pnx
