#pragma once

#include <efflux/adaptivity/goal_history.h>
#include <efflux/simulation/simulation.h>

namespace efflux {

/// Estimates the errors of a steady flow's goals, and refines the mesh until they are within their
/// tolerances. A cycle is one solve and one estimate. All calls but `report` are collective.
template <int dim>
class GoalControl {
 public:
  /// Throws InputError if the estimate would not fit in the memory, or if a resumed run has
  /// finished with other settings.
  explicit GoalControl(Simulation<dim>& simulation);

  /// Ends a cycle, once its flow is steady. Returns true if the mesh has been refined for another.
  bool refines();

  void report(Summary& summary) const;

 private:
  /// Estimates the goals. Returns each cell's error in units of the tolerances, if it is needed.
  Vector estimate();
  /// How many times too large a goal's error is.
  double excess(std::size_t goal) const;
  double worst_excess() const;
  void record_cycle() const;

  /// The cells to refine. If there are none, it sets why.
  Marks choose_cells(const Vector& errors, std::string& obstacle) const;
  void conclude(const Vector& errors, const std::string& obstacle);
  void warn_of_miss(const std::string& obstacle) const;
  void tell_of_facets() const;

  bool is_simplicial() const { return simulation_.setup.problem.mesh.is_simplicial; }

  Simulation<dim>& simulation_;
  const Settings& settings_ = simulation_.setup.settings;
  const AdaptSettings& adapt_ = settings_.adapt;
  GoalHistory history_{adapt_, simulation_.ledger};
  double memory_holds_;  ///< unknowns, with those of the next degree beside them
};

}  // namespace efflux
