#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "language/model/object.hpp"

namespace pnx::pn {

/// The names of a model and of the catalogue under it. The program must outlive it.
class Scope {
public:
    /// A theory `has_unit_c` without saying so.
    Scope(const Sources& sources, const Program& program, bool has_unit_c = false);
    /// For a statement that joins the program later, and brings only new names.
    void add(const Statement& statement);

    const std::vector<std::string>& coordinates() const { return coordinates_; }
    /// Of spacetime.
    unsigned dimension() const { return static_cast<unsigned>(coordinates_.size()); }
    /// The constant that is the number of dimensions of space, if the model leaves that open.
    const Object* open_dimension() const { return open_dimension_; }
    /// Whether the model has units c = 1.
    bool has_unit_c() const { return has_unit_c_; }
    /// The order in 1/c that d/dx^0 has beyond d/dt.
    std::int64_t order_of_time() const { return has_unit_c_ ? 0 : 1; }
    /// What c means in built-in formulas, whatever the model means by it.
    const Object& light_speed() const { return light_speed_; }
    std::vector<const Object*> small_constants() const;
    bool has_three_axes_of_space() const { return dimension() == 1 + 3; }
    /// By their names alone: they end in x, y, z or in 1, 2, 3.
    bool has_cartesian_coordinates() const;
    /// Whether the spatial coordinates are called as Cartesian ones are, in any dimension: x, y, z, w, or x1, x2, ...
    bool has_names_of_flat_axes() const;
    /// Whether the first coordinate has the name of a spatial one, which is allowed with c = 1.
    bool starts_with_space() const;
    bool has_coordinates_line() const { return coordinates_at_ != no_origin; }
    /// Whether a statement gives the metric.
    bool has_metric() const { return has_metric_; }
    /// Whether some slot is one of spacetime only because a definition names its component, as in xi[^ph] = 1.
    bool has_slots_of_chart() const { return has_slots_of_chart_; }
    const std::deque<Statement>& statements() const { return program_.statements; }
    const Object* find(const std::string& name, std::size_t rank) const;
    /// By rising rank.
    std::vector<const Object*> all_named(const std::string& name) const;
    /// In the order in which they were written.
    const std::vector<const Object*>& own_objects() const { return own_; }
    /// Those, and then the objects of the libraries that it includes. Results may be written in their names.
    std::vector<const Object*> chosen_objects() const;
    const std::map<std::string, Origin>& functions() const { return functions_; }
    const std::map<std::string, const Solve*>& solutions() const { return solutions_; }
    const std::map<std::string, std::string>& displays() const { return displays_; }
    std::vector<std::string> names() const;

    /// The component that a digit or a coordinate's name picks, or none for a label.
    std::optional<unsigned> value_of(const Word& index) const;
    /// The definition that gives this component, if one does.
    const Definition* piece_for(const Object& object, const Indices& indices) const;
    bool is_built_in(Origin origin) const { return origin != no_origin && sources_.source_of(origin).built_in; }

private:
    void set_coordinates(const CoordinateList& list);
    void set_open_dimension(const Word& constant);
    void add_fixed_names();
    std::vector<unsigned> axes_of(const std::vector<Word>& names) const;
    void add_differentials();
    Object& add(Object::Kind kind, const std::string& name, std::size_t rank);
    /// None if the model hides this built-in statement.
    Object* claim(const Head& head, Object::Kind kind);
    void declare(const Declaration& declaration);
    void define(const Definition& definition);
    void set_symmetries(Object& object, const Head& head) const;
    void check_overlap(const Object& object) const;

    const Sources& sources_;
    const Program& program_;
    std::vector<std::string> coordinates_{"t", "x", "y", "z"};
    Origin coordinates_at_ = no_origin;
    bool has_unit_c_ = false;
    bool has_metric_ = false;
    bool has_slots_of_chart_ = false;
    Object light_speed_;
    const Object* open_dimension_ = nullptr;
    std::map<std::pair<std::string, std::size_t>, Object> objects_;
    std::vector<const Object*> own_;
    std::map<std::string, Origin> functions_;
    std::map<std::string, const Solve*> solutions_;
    std::map<std::string, std::string> displays_;
};

} // namespace pnx::pn
