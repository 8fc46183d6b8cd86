#pragma once

#include <pnx/pn/model.hpp>

#include "api/pn_series.hpp"
#include "language/model/loader.hpp"
#include "worksheet/procrustes/calculator.hpp"
#include "worksheet/procrustes/written_routines.hpp"

namespace pnx::pn::worksheet {

/// An interpreter that has the routines of PROCRUSTES.
class Package {
public:
    Package(std::ostream& out, const Settings& settings);

    void run(const std::filesystem::path& path);
    Interpreter& maple() { return maple_; }
    const Scope& scope() const { return scope_; }
    std::vector<std::pair<Indices, Polynomial>> compute(const PackageObject& object);
    WrittenRoutines& written() { return written_; }

private:
    void calculate(const PackageObject& object, std::int64_t order);
    void reduce(const PackageObject& object, std::int64_t order);
    Value load_component(const std::string& name, const Arguments& indices, std::int64_t kind);
    void store(const std::string& name, const std::vector<std::pair<Indices, Polynomial>>& components);
    void write_files(const std::string& name, const std::vector<std::pair<Indices, Polynomial>>& components,
                     std::int64_t kind);
    std::vector<Indices> indices_of(const PackageObject& object) const;
    void print(const std::string& label, const Indices& indices, std::string_view closer, const Polynomial& value);
    void define_checks();
    void define_helpers();
    void generate_sublist(const Value& old_functions, const Value& new_functions);

    Sources sources_;
    Program program_;
    Scope scope_;
    engine::Workspace workspace_;
    engine::Engine& engine_ = workspace_.engine;
    MapleNotation notation_;
    Algebra algebra_;
    Interpreter maple_;
    WrittenRoutines written_{maple_};
};

/// gdd times guu.
inline constexpr PackageObject metric_product{"metric_product", 2, "gdd guu", ""};

} // namespace pnx::pn::worksheet
