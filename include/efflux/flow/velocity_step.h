#pragma once

#include <efflux/base/bdf.h>
#include <efflux/flow/flow.h>
#include <efflux/flow/scheme_settings.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/flow/solvers/coupled_solver.h>
#include <efflux/flow/solvers/velocity_solver.h>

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
  VelocityStep(SharedOperators<dim>& operators, Flow<dim>& flow, const SchemeSettings& settings,
               ExtraTerms<dim> extra_terms, Profile& profile);

  /// Sets up the step from the flow's levels to `time`. Returns the local right side, to which an
  /// integrator may add.
  Vector& prepare(const Bdf& bdf, double time, const Vector& pressure, double grad_div = 0);

  /// Sets a viscosity that varies for that step, as `prepare` does too. Null if it does not vary.
  const VaryingViscosity<dim>* update_viscosity(const Bdf& bdf, double time);
  /// The least viscosity of the step, over the fluid's typical one.
  double viscosity_factor() const {
    const auto& varying = momentum_.varying_viscosity;
    return varying ? varying->least() / operators_.problem.fluid.viscosity : 1;
  }

  /// Returns the new velocity, for `push`, and counts its iterations. Throws SolveError.
  Vector& solve(double time);

  /// Likewise, with a further pressure that makes it solenoidal. That comes in as a guess. The
  /// outlets must have begun their step.
  Vector& solve_coupled(double time, Vector& pressure);

  /// Makes the flow's computed levels solenoidal, by the least change in the norm of the step to
  /// `time`. `add_load` may add forces that belong to a level's correction. The outlets must have
  /// begun their step. After a SolveError the levels are as they were.
  void project_levels(const Bdf& bdf, double time,
                      const std::function<void(unsigned level, Vector& load)>& add_load = {});

  /// After the solve: adds a pressure to the forces that the walls feel.
  void add_to_wall_forces(const Vector& pressure);

  bool has_extra_terms() const { return !momentum_.extra_terms.empty(); }
  /// The acceleration that the extra terms give to the velocity u, projected in L2.
  Vector extra_acceleration(const Vector& u, double time);

  /// For an integrator that steers the coupled solves itself.
  CoupledSolver<dim>& coupled_solver();

  /// Of the last solve, even if it failed.
  bool was_coupled() const { return was_coupled_; }
  std::string preconditioner_name() const {
    return was_coupled_ ? coupled_->preconditioner_name() : solver_.preconditioner_name();
  }

 private:
  SharedOperators<dim>& operators_;
  Flow<dim>& flow_;
  const SchemeSettings& settings_;
  Profile& profile_;
  MomentumOperator<dim> momentum_;
  VelocitySolver<dim> solver_;
  std::optional<CoupledSolver<dim>> coupled_;
  bool was_coupled_ = false;
  Vector velocity_;
  Vector history_;  ///< the known part of Du
  Vector load_;
};

}  // namespace efflux
