#pragma once

#include <efflux/input/parameters.h>
#include <efflux/problem/fields.h>

namespace efflux {

/// In the order of BoundaryType.
inline const std::vector<std::string> boundary_type_names{
    "no-slip", "velocity", "slip", "traction", "pressure", "outflow", "periodic"};

/// One `subsection Boundary NAME`.
struct BoundarySettings {
  std::string boundary;
  Section section;
  std::string type =
      section.choice("Type", "no-slip", "The condition on the boundary with this name or number.",
                     boundary_type_names);
  std::string value = section.text(
      "Value", "0",
      "Formulas: u for velocity, g for traction, P in g = -Pn for pressure. With an exact "
      "solution, velocity and traction default to its values.");
  std::string partner = section.text(
      "Partner", "", "For periodic: the opposite boundary. Found by its shape if empty.");

  template <int dim>
  BoundaryCondition<dim> condition(const Problem<dim>& problem,
                                   const FieldReader<dim>& fields) const;
};

/// Two parts of the boundary that are one, the second being the first moved by `shift`.
struct PeriodicPair {
  std::array<std::vector<unsigned>, 2> patches;
  Coordinates shift{};
  std::string origin;
};

/// Exactly one condition for each patch of a mesh.
template <int dim>
class Boundaries {
 public:
  /// The user's conditions replace the problem's own. `file` is named in messages.
  Boundaries(const Problem<dim>& problem, const std::vector<BoundaryCondition<dim>>& from_user,
             const std::string& file);

  const BoundaryCondition<dim>& operator[](unsigned patch) const { return *of_patch_[patch]; }
  unsigned size() const { return of_patch_.size(); }

  /// Without a natural boundary, the pressure is fixed only up to a constant.
  bool is_closed() const;

  const std::vector<PeriodicPair>& periodic_pairs() const { return periodic_pairs_; }

 private:
  std::vector<std::optional<BoundaryCondition<dim>>> of_patch_;
  std::vector<PeriodicPair> periodic_pairs_;
};

}  // namespace efflux
