#pragma once

#include <efflux/adaptivity/goal_history.h>
#include <efflux/adaptivity/weighted_residual.h>
#include <efflux/output/measures/quantity.h>
#include <efflux/simulation/simulation.h>

namespace efflux {

/// A simulation's steady flow, solved again on the same cells at the next degree, with the geometry
/// at that degree too. The change in a goal estimates its error.
///
/// The boundary models serve this flow while it lives, so the simulation must not go on until then.
/// All calls are collective.
template <int dim>
class NextDegree {
 public:
  explicit NextDegree(Simulation<dim>& simulation);

  /// Takes Newton steps until the errors have settled. They are NaN if no steady flow is found.
  std::vector<GoalEstimate> estimate();

  /// After that, each of the simulation's cells' share of a goal's error.
  Vector error_shares(std::size_t goal);

 private:
  /// Gives the boundary models back to the simulation, once all else here has gone.
  struct Loan {
    ~Loan() noexcept(false);
    Simulation<dim>& simulation;
  };

  State first_state() const;
  std::vector<Quantity<dim>> goals_on(const FlowSolver<dim>& solver) const;
  void solve();

  Loan loan_;
  Simulation<dim>& simulation_ = loan_.simulation;
  const Setup<dim>& setup_ = simulation_.setup;
  const LocalMesh<dim>& lower_ = simulation_.space().mesh;
  std::vector<GoalEstimate> estimates_;
  Discretization<dim> discretization_{setup_, lower_.forest, simulation_.state.time,
                                      lower_.reference.degree + 1};
  State state_ = first_state();
  FlowSolver<dim> solver_{setup_, discretization_.operators, state_, simulation_.profile};
  SteadySearch<dim>& search_ = static_cast<SteadySearch<dim>&>(*solver_.integrator);
  std::vector<Quantity<dim>> goals_ = goals_on(solver_);
  std::optional<WeightedResidual<dim>> residual_;
  std::vector<Sensitivity> derivatives_;
  std::optional<AdjointSolver<dim>> adjoints_;
  FlowVector solved_;
  std::optional<FlowScales> scales_;  ///< of that
  double change_ = 0;                 ///< of the fields, relative to their size
};

}  // namespace efflux
