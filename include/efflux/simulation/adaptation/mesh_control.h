#pragma once

#include <efflux/simulation/simulation.h>

#include <set>

namespace efflux {

/// Refines and coarsens the mesh of an unsteady run, so that the local errors of the velocity and
/// the scalars stay below a tolerance. No cell becomes coarser than the input has it. All calls but
/// `report` are collective.
template <int dim>
class MeshControl {
 public:
  explicit MeshControl(Simulation<dim>& simulation);

  /// Once the values at time 0 are there: refines for them, and computes them again.
  void fit_to_start();
  /// Adapts the mesh if that is due.
  void before_step();

  void report(Summary& summary) const;

 private:
  /// For each cell, the largest of the differences that these give, each over its field's range.
  template <typename OfVelocity, typename OfScalar>
  Vector relative(const OfVelocity& of_velocity, const OfScalar& of_scalar) const;
  Vector relative_errors() const;
  /// How often a cell of the input's mesh has been halved to give this one.
  unsigned depth_of(CellKey key) const;
  Marks marks_for(const Vector& errors, const Vector& losses, double tolerance) const;
  /// With a looser tolerance, if the mesh would otherwise grow too large.
  Marks choose_marks();
  bool is_worth_a_new_mesh(const Marks& marks) const;

  Simulation<dim>& simulation_;
  const Settings& settings_ = simulation_.setup.settings;
  const AdaptSettings& adapt_ = settings_.adapt;
  const double tolerance_ = adapt_.tolerance > 0 ? adapt_.tolerance : 1e-3;
  double memory_holds_;                ///< unknowns
  std::set<CellKey> halved_by_input_;  ///< beyond its global refinements
  std::size_t& n_meshes_ = simulation_.ledger.count("adapt/meshes");
  double& most_unknowns_ = simulation_.ledger.number("adapt/most_unknowns");
  double& largest_error_ = simulation_.ledger.number("adapt/largest_error");
  bool& has_warned_ = simulation_.ledger.flag("adapt/has_warned");
};

}  // namespace efflux
