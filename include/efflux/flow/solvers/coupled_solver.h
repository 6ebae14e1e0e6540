#pragma once

#include <efflux/base/profile.h>
#include <efflux/flow/preconditioners/inertial_correction.h>
#include <efflux/flow/preconditioners/schur_inverse.h>
#include <efflux/flow/preconditioners/step_multigrid.h>
#include <efflux/flow/preconditioners/velocity_preconditioner.h>

namespace efflux {

/// Solves K u - (p, div v) = load and (div u, z) = 0 together, with K the momentum operator.
/// The outlets' pressures are unknowns too. It is GMRES, preconditioned by one pressure correction
/// or, in long steps, by a multigrid cycle. All calls are collective.
template <int dim>
class CoupledSolver {
 public:
  /// `mesh_velocity` is that of each solve to come, or empty.
  CoupledSolver(MomentumOperator<dim>& momentum, const Vector& mesh_velocity,
                SharedOperators<dim>& operators, Profile& profile);

  /// For the next solve, whose load holds the rest pressures.
  void set_outlet_law(OutletLaw law) { law_ = std::move(law); }
  /// As the last solve found them.
  Vector outlet_pressures() const;

  /// u and p come in as guesses, which earlier solutions may better, and go out complete. The load
  /// is local, and gains (p, div v) and the outlets' traction. Returns the number of iterations;
  /// throws SolveError.
  unsigned solve(Vector& load, double time, Vector& u, Vector& p, double tolerance);

  /// Before a solve that does not continue the earlier ones.
  void forget_solutions() {
    velocity_guesses_.clear();
    pressure_guesses_.clear();
  }

  /// Frees what is quick to make again, while another solver takes a step.
  void release() {
    velocity_inverse_.release();
    krylov_ = Krylov();
  }

  const Extrapolator& guesses() const { return velocity_guesses_; }
  std::string preconditioner_name() const {
    return multigrid_.get() != nullptr ? "multigrid" : velocity_inverse_.name();
  }

 private:
  void update(const Vector& u, const Vector& p);
  /// Null unless the pressure correction serves, in single precision.
  const InertialSolver* inertial_solver() const {
    return multigrid_.get() != nullptr ? nullptr : velocity_inverse_.inertial_solver();
  }

  /// Sets the weight of the pressure, and returns the norm that errors are measured against.
  double choose_scales(const Vector& u, const Vector& p);

  /// Calls attempt(iterations) with the pressure correction or the multigrid, and with the other if
  /// that fails. Returns the last outcome, with the iterations of all.
  Outcome solve_by_either(const std::function<Outcome(unsigned)>& attempt, const Vector& load,
                          const Vector& u);

  /// Solves for the change of u and p, so that the pressure's level does not count.
  Outcome iterate(const Vector& load, Vector& u, Vector& p, const Goal& goal);

  /// Sets `force_` to K u - (p, div v) + <P n, v>, assembled.
  void multiply(const Vector& u, const Vector& p, const Vector& at_outlets);
  /// Adds factor * impedance * Q(`velocity_`) to `at_outlets_`.
  void add_outlet_drops(double factor);
  /// For the right sides `force_`, (div u, z) and P - impedance Q(u), with u in `velocity_` and P
  /// in `at_outlets_`. Overwrites all three.
  void precondition(Vector& result);
  void apply_multigrid(Vector& result);
  /// The preconditioned product.
  void product(const Vector& x, Vector& result);
  /// The rest of those two in single precision, once `inertial_` has started. `divergence` is what
  /// the right side has beyond that, or empty.
  void finish_inertial(const Vector& divergence, Vector& result);

  /// With `at_outlets_`, which has the weight of p.
  void pack(const Vector& u, const Vector& p, double weight, Vector& x) const;
  void pack_pressures(const Vector& p, double weight, Vector& x) const;
  /// Into `velocity_`, `pressure_` and `at_outlets_`.
  void unpack(const Vector& x);
  void unpack_pressures(const Vector& x);

  const MomentumOperator<dim>& momentum_;
  const Space<dim>& space_ = momentum_.space;
  const Vector& mesh_velocity_;
  const ClosedRegions<dim>& closed_;
  const OutletFaces<dim>& outlets_;
  const PressureCoupling<dim>& coupling_;
  const SolverSettings& settings_;
  Profile& profile_;
  VelocityPreconditioner<dim> velocity_inverse_;
  SchurInverse<dim> schur_inverse_;
  StepMultigrid<dim> multigrid_;
  std::optional<InertialCorrection> inertial_;  ///< in 3D
  Extrapolator velocity_guesses_{space_.velocity_nodes};
  Extrapolator pressure_guesses_{space_.pressure_nodes};
  Krylov krylov_;

  OutletLaw law_;
  Vector drops_;                              ///< P less the rest pressure
  Vector offsets_ = Vector(outlets_.size());  ///< P less the mean of p, for the next guess

  Nodes packed_;  ///< the owned entries of u, those of p times its weight, and on the root the
                  ///< outlets'
  double pressure_weight_ = 1;
  double force_weight_ = 1;  ///< leaves room in the true residual for the pressure's own error
  Vector divergence_row_sizes_;
  Vector outlet_areas_;
  Subscription on_move_;
  Vector velocity_;
  Vector pressure_;
  Vector at_outlets_;
  Vector force_;
  Vector predicted_;
  Vector divergence_;
};

}  // namespace efflux
