#pragma once

#include <efflux/flow/solvers/settings.h>
#include <efflux/linear/extrapolator.h>
#include <efflux/linear/inverse.h>
#include <efflux/linear/krylov.h>
#include <efflux/transport/scalar_boundary.h>
#include <efflux/transport/step_operator.h>

#include <optional>

namespace efflux {

/// Solves the linear problems of one scalar's time steps, by GMRES. Its preconditioner works cell
/// by cell while that is fast. Otherwise it is an ILU, or AMG where diffusion makes that slow, and
/// is kept while it serves. All calls are collective.
template <int dim>
class StepSolver {
 public:
  StepSolver(const StepOperator<dim>& step, const ScalarBoundary<dim>& boundary,
             const SolverSettings& settings)
      : step_(step), boundary_(boundary), settings_(settings) {}

  /// Solves A change = -residual, for an assembled residual. The change is complete, and is 0
  /// at the given nodes. Its error may have the norm `allowed`.
  Outcome solve(const Vector& residual, double allowed, Vector& change);

 private:
  /// Nothing if that does not serve.
  std::optional<Outcome> solve_cellwise(const Vector& residual, const Goal& goal, Vector& change);
  void build();
  Outcome iterate(Inverse& inverse, const Vector& residual, const Goal& goal, Vector& change);

  const StepOperator<dim>& step_;
  const ScalarBoundary<dim>& boundary_;
  const SolverSettings& settings_;
  std::unique_ptr<Inverse> cellwise_;
  double failed_mass_ = 0;  ///< of the last step for which that was too slow
  unsigned steps_since_failure_ = 0;
  std::unique_ptr<Inverse> inverse_;
  InverseKind kind_ = InverseKind::incomplete_lu;
  bool has_tried_amg_ = false;
  double mass_ = 0;        ///< that the preconditioner was built for
  double fresh_cost_ = 0;  ///< the iterations for a fall by e, when it was new
  double wasted_ = 0;      ///< the iterations since then that a new one would have saved
  Krylov krylov_;
  Vector product_;
};

}  // namespace efflux
