#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include <pnx/engine/errors.hpp>

namespace pnx {
namespace engine {
struct Access;
struct Shared;
} // namespace engine

/// coefficient times the product of the factors.
struct Term {
    struct Factor {
        /// In the model language, such as "diff(U, x)".
        std::string base;
        std::int64_t exponent = 1;
    };

    /// Exact, such as "-3/2".
    std::string coefficient;
    /// The nearest double to it.
    double value = 0;
    std::vector<Factor> factors;
};

/// An exact series in 1/c. Nothing is computed until its terms are asked for. It keeps its context alive.
class Series {
public:
    /// Zero.
    Series() = default;
    Series(std::int64_t numerator, std::int64_t denominator = 1); // NOLINT(google-explicit-constructor)
    Series(int number) : Series(std::int64_t{number}) {}          // NOLINT(google-explicit-constructor)
    /// 0.1 is not exact: write Series(1, 10).
    Series(double) = delete;

    /// Those that multiply 1/c^order. Throws InputError if a remainder leaves them unknown.
    std::vector<Term> terms(int order) const;
    /// Through 1/c^order. The values are for "c" and for each name or derivative that occurs, spelled as in terms().
    double evaluate(int order, const std::map<std::string, double>& values) const;

    friend Series operator+(const Series& a, const Series& b);
    friend Series operator*(const Series& a, const Series& b);
    friend Series operator-(const Series& a) { return a * -1; }
    friend Series operator-(const Series& a, const Series& b) { return a + -b; }
    friend Series operator/(const Series& a, const Series& b) { return a * pow(b, -1); }
    friend Series pow(const Series& base, const Series& rational_exponent);
    friend Series sqrt(const Series& a) { return pow(a, Series(1, 2)); }
    friend Series exp(const Series& a);
    friend Series log(const Series& a);
    friend Series sin(const Series& a);
    friend Series cos(const Series& a);
    /// By one of the coordinates. That by time is d/dt, with no 1/c.
    friend Series diff(const Series& a, const Series& coordinate);

private:
    friend struct engine::Access;
    struct Value;

    std::shared_ptr<const Value> value_;
};

namespace engine {

/// Owns all that is computed. Copies share it. Use a context from one thread at a time; different ones never meet.
class Context {
public:
    struct Options {
        std::array<std::string, 4> coordinates{"t", "x", "y", "z"};
        /// 0 means every core.
        unsigned threads = 0;
        /// A cap in bytes on the resident size of the whole process. 0 is none.
        std::uint64_t memory = 0;
        std::filesystem::path scratch;
        /// Called during work, on the calling thread, with the number of products so far. False throws Cancelled.
        std::function<bool(std::uint64_t)> on_progress;
    };

    Context() : Context(Options()) {}
    explicit Context(Options options);

    Series c() const;
    /// 0 is time.
    Series coordinate(int axis) const;
    Series constant(const std::string& name) { return field(name, {}); }
    /// An unknown function of these coordinates.
    Series field(const std::string& name, const std::vector<int>& axes = {0, 1, 2, 3});
    /// O(c^-order), different from every other.
    Series remainder(int order);

private:
    friend struct Access;
    explicit Context(std::shared_ptr<Shared> shared) : shared_(std::move(shared)) {}

    std::shared_ptr<Shared> shared_;
};

} // namespace engine
} // namespace pnx
