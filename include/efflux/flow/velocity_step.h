#pragma once

#include <efflux/base/bdf.h>
#include <efflux/flow/momentum_equation.h>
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
/// with all the terms of MomentumEquation. It finds u* and the known part of Du from the flow's
/// levels, and owns the solvers. All calls are collective.
template <int dim>
class VelocityStep {
 public:
  VelocityStep(SharedOperators<dim>& operators, Flow<dim>& flow, const SchemeSettings& settings,
               Terms<dim> added, Profile& profile);

  /// Sets up the left side of the step to `time`, which the flow must have begun.
  void linearize(const Bdf& bdf, double time, double grad_div = 0);
  /// After that, returns the local right side at this pressure. An integrator may add to it.
  Vector& load_at(const Vector& pressure);
  /// Both together.
  Vector& prepare(const Bdf& bdf, double time, const Vector& pressure, double grad_div = 0) {
    linearize(bdf, time, grad_div);
    return load_at(pressure);
  }

  MomentumEquation<dim>& equation() { return equation_; }
  /// That of `linearize`. A solve overwrites its velocity.
  KnownFlow known_flow() const;

  /// The least viscosity of the step, over the fluid's typical one.
  double viscosity_factor() const {
    const auto* const varying = equation_.varying_viscosity();
    return varying != nullptr ? varying->least() / operators_.problem.fluid.viscosity : 1;
  }

  /// Returns the new velocity, for `push`, and counts its iterations. Throws SolveError.
  Vector& solve(double time);

  /// As `solve`, with a further pressure that makes the velocity solenoidal. That comes in as a
  /// guess. The outlets must have begun their step.
  Vector& solve_coupled(double time, Vector& pressure);

  /// Makes the flow's computed levels solenoidal, by the least change in the norm of the step to
  /// `time`. `add_load` may add forces that belong to a level's correction. The outlets must have
  /// begun their step. After a SolveError the levels are as they were.
  void project_levels(const Bdf& bdf, double time,
                      const std::function<void(unsigned level, Vector& load)>& add_load = {});

  /// After the solve: adds a pressure to the forces that the walls feel.
  void add_to_wall_forces(const Vector& pressure);

  /// Whether the last solve was a coupled one, even if it failed.
  bool was_coupled() const { return was_coupled_; }
  std::string preconditioner_name() const {
    return was_coupled_ ? coupled_->preconditioner_name() : solver_.preconditioner_name();
  }

 private:
  /// Of the next solve. It follows the steps' own error, unless the user has set it.
  double tolerance() const;
  void note_miss(const Extrapolator& guesses);
  CoupledSolver<dim>& coupled_solver();

  SharedOperators<dim>& operators_;
  Flow<dim>& flow_;

  Profile& profile_;
  MomentumEquation<dim> equation_;
  MomentumOperator<dim>& momentum_ = equation_.left_side;
  VelocitySolver<dim> solver_;
  std::optional<CoupledSolver<dim>> coupled_;
  double recent_miss_ = 0;  ///< see Extrapolator::relative_miss
  bool was_coupled_ = false;

  // Of the step that has been set up.
  Bdf bdf_{{1}};
  double time_ = 0;
  double grad_div_ = 0;
  Vector velocity_;          ///< u*, and then the solution
  Vector viscous_velocity_;  ///< empty if it is u*
  Vector mesh_velocity_;
  std::vector<Vector> scalars_;  ///< extrapolated, or 0 if no term reads it
  Vector history_;               ///< the known part of Du
  Vector load_;
  Vector kept_residual_;  ///< of a step whose mesh has moved on
};

}  // namespace efflux
