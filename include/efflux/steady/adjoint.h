#pragma once

#include <efflux/flow/sensitivity.h>
#include <efflux/steady/steady_search.h>

namespace efflux {

/// The solution z of J^T z = Q', for a measured number Q. A small residual R in the steady
/// equations makes Q too large by z . R, so z tells where an error matters.
struct Adjoint {
  FlowVector weights;  ///< z, complete
  /// How Q follows the velocities that the boundary conditions fix. Assembled.
  Vector reaction;
};

/// Solves adjoint problems about the flow of a search, with that search's own linear solver. The
/// search must not go on afterwards. All calls are collective.
template <int dim>
class AdjointSolver {
 public:
  explicit AdjointSolver(SteadySearch<dim>& search);

  /// `accuracy` is relative to z. If the solver cannot reach it, this is the best that it found.
  Adjoint solve(const Sensitivity& goal, double accuracy);

 private:
  /// J^T z - Q' in the velocity's rows, with those that the boundary conditions fix. Assembled.
  Vector unbalanced_force(const FlowVector& z, const Sensitivity& goal) const;

  SteadyEquations<dim>& equations_;
  NewtonSystem<dim>& system_;
  FlowVector reversed_;  ///< the flow, with the adjoint's wind as its velocity
  FlowScales scales_{equations_, reversed_};
};

}  // namespace efflux
