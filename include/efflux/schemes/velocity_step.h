#pragma once

#include <efflux/base/bdf.h>
#include <efflux/schemes/flow.h>
#include <efflux/schemes/settings.h>
#include <efflux/schemes/shared_operators.h>
#include <efflux/solvers/velocity_solver.h>

namespace efflux {

/// The momentum equation at a given pressure, which every integrator solves:
///
///   (Du, v) + grad_div (div Du, div v) + A(u, v) + ((u* . grad) u, v) - (p, div v)
///   = (f, v) + <g, v>,
///
/// with the backflow term, the divergence penalty and any extra terms. All calls are collective.
template <int dim>
class VelocityStep {
 public:
  VelocityStep(const SharedOperators<dim>& operators, Flow<dim>& flow,
               const SchemeSettings& settings, ExtraTerms<dim> extra_terms, Profile& profile);

  /// Sets up the step from the flow's levels to `time`. Returns the local right side, to which an
  /// integrator may add.
  Vector& prepare(const Bdf& bdf, double time, const Vector& pressure, double grad_div = 0);

  /// Returns the new velocity, for `push`, and counts its iterations. Throws SolveError.
  Vector& solve(double time);

  std::string preconditioner_name() const { return solver_.preconditioner_name(); }

 private:
  const SharedOperators<dim>& operators_;
  Flow<dim>& flow_;
  const SchemeSettings& settings_;
  Profile& profile_;
  MomentumOperator<dim> momentum_;
  VelocitySolver<dim> solver_;
  Vector velocity_;
  Vector history_;  ///< the known part of Du
  Vector load_;
};

}  // namespace efflux
