#pragma once

#include <efflux/base/stopwatch.h>
#include <efflux/solvers/schur_inverse.h>
#include <efflux/solvers/velocity_preconditioner.h>

namespace efflux {

/// Solves K u - (p, div v) = load and (div u, z) = 0 together, with K the momentum operator.
/// It is GMRES, preconditioned by one pressure correction. All calls are collective.
template <int dim>
class CoupledSolver {
 public:
  CoupledSolver(const MomentumOperator<dim>& momentum, const ClosedRegions<dim>& closed,
                PressureSolver<dim>& mass_solver, const SolverSettings& settings, Profile& profile);

  /// u and p come in as guesses, which earlier solutions may better, and go out complete. The load
  /// is local, and gains (p, div v). Returns the number of iterations; throws SolveError.
  unsigned solve(Vector& load, double time, Vector& u, Vector& p, double tolerance);

  /// Likewise, but roughly: with no other guess, no fallback, and no check of the true residual.
  Outcome improve(const Vector& load, double time, Vector& u, Vector& p, double accuracy,
                  unsigned max_iterations);

  /// As VelocityPreconditioner::strengthen.
  bool strengthen() { return velocity_inverse_.strengthen(); }

  std::string preconditioner_name() const { return velocity_inverse_.name(); }

 private:
  void update(const Vector& u);

  /// Sets the weight of the pressure, and returns the norm that errors are measured against.
  double choose_scales(const Vector& u, const Vector& p);

  /// Solves for the change of u and p, so that the pressure's level does not count.
  Outcome iterate(const Vector& load, Vector& u, Vector& p, const Goal& goal);

  /// Sets `force_` to K u - (p, div v), assembled.
  void multiply(const Vector& u, const Vector& p);
  /// For the right sides `force_` and (div u, z), with u in `velocity_`. Overwrites both.
  void precondition(Vector& result);

  void pack(const Vector& u, const Vector& p, double weight, Vector& x) const;
  /// Into `velocity_` and `pressure_`.
  void unpack(const Vector& x);

  const MomentumOperator<dim>& momentum_;
  const Space<dim>& space_ = momentum_.space;
  const ClosedRegions<dim>& closed_;
  const SolverSettings& settings_;
  Profile& profile_;
  VelocityPreconditioner<dim> velocity_inverse_;
  SchurInverse<dim> schur_inverse_;
  Extrapolator velocity_guesses_{space_.velocity_nodes};
  Extrapolator pressure_guesses_{space_.pressure_nodes};
  Krylov krylov_;

  Nodes packed_;  ///< the owned entries of u, and then those of p times its weight
  double pressure_weight_ = 1;
  double force_weight_ = 1;  ///< leaves room in the true residual for the pressure's own error
  Vector divergence_row_sizes_;
  Vector velocity_;
  Vector pressure_;
  Vector force_;
  Vector predicted_;
  Vector divergence_;
};

}  // namespace efflux
