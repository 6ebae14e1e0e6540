#pragma once

#include <efflux/discretization/mesh_motion.h>
#include <efflux/discretization/space.h>
#include <efflux/extension/boundary_model.h>
#include <efflux/simulation/setup/carried_fields.h>
#include <efflux/simulation/setup/settings.h>

namespace efflux {

/// The dimension that the input sets or implies. `file_mesh` is the mesh in Mesh/File, if any.
unsigned choose_dimension(const Settings& settings, const std::optional<CoarseMesh>& file_mesh);

/// The problem that the input describes, checked, and ready to be discretised. Collective.
template <int dim>
class Setup {
 public:
  Setup(const Settings& given, std::optional<CoarseMesh> file_mesh);

  std::shared_ptr<Forest<dim>> make_forest(unsigned refinements) const;
  const Boundaries<dim>& boundaries() const { return *boundaries_; }
  PartContext<dim> part_context() const { return {settings.parameters, problem, fields_}; }

  /// Prints the problem, its boundaries and its size.
  void describe(const Space<dim>& space) const;

  /// Output/Period, or that of the user's data in the second half of the run, if they have one.
  std::optional<double> cycle_period() const;

  /// The settings that a resumed run must share with its checkpoint, by name.
  std::map<std::string, std::string> identity() const;

  const Settings& settings;
  Problem<dim> problem;
  Displacement<dim> displacement;
  LocalForces local_forces;
  std::vector<std::unique_ptr<BoundaryModel<dim>>> boundary_models;

 private:
  void check_size(double n_cells, bool is_local) const;

  void read_displacement();
  void find_axis();

  double memory_;
  FieldReader<dim> fields_;
  std::optional<Boundaries<dim>> boundaries_;
  Refinement<dim> refinement_;
};

}  // namespace efflux
