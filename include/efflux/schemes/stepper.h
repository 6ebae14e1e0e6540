#pragma once

#include <efflux/base/bdf.h>
#include <efflux/discretization/closed_regions.h>
#include <efflux/discretization/forms.h>
#include <efflux/schemes/body_force.h>
#include <efflux/schemes/mass_balance.h>
#include <efflux/schemes/natural_boundary.h>
#include <efflux/schemes/scheme.h>
#include <efflux/schemes/settings.h>
#include <efflux/schemes/state.h>
#include <efflux/solvers/pressure_solver.h>
#include <efflux/solvers/velocity_solver.h>

namespace efflux {

/// The four-part step that all schemes share (see Scheme), and the flow that it has reached.
template <int dim>
class Stepper {
 public:
  Stepper(const Problem<dim>& problem, const Space<dim>& space, const Scheme<dim>& scheme,
          const SchemeSettings& settings, const SolverSettings& solver_settings);

  // Three ways to begin; they are in start.cc.

  /// At time 0, from the initial data or the exact solution.
  void start(double end_time);
  /// After `start`: whether level 1 is to be given too, and giving it.
  bool wants_exact_step() const;
  void take_exact_step(double step);
  void restore(State state);

  /// One step, to `time`. After a SolveError the state is as it was.
  void advance(double step, double time);

  const State& state() const { return state_; }
  const Vector& velocity() const { return state_.velocity[0]; }
  const Vector& reported_pressure() const {
    return settings_.reports_balanced ? state_.balanced_pressure : state_.pressure;
  }
  const typename Forms<dim>::VelocityMeasures& measures() const { return measures_; }

  const ClosedRegions<dim>& closed_regions() const { return closed_; }
  const NaturalBoundary<dim>& natural_boundary() const { return natural_; }

  /// For each region.
  const std::vector<MassFlow>& mass_flows() const { return mass_flows_; }

  /// The L2 norm of what the velocity lacks to conserve mass in every cell. It takes a solve.
  double splitting_error();

  /// The speed that errors in the pressure alone could cause.
  double noise_speed() const;

  /// Whether this level came from `advance`.
  bool is_computed() const { return is_computed_; }

  /// Of a computed level: sets the local residual of step 1 at `nodes`, whose cells all lie in
  /// `batches`. `residual` is scratch elsewhere.
  void momentum_residual(const std::vector<unsigned>& nodes, const std::vector<unsigned>& batches,
                         Vector& residual) const;

  struct Iterations {
    unsigned velocity = 0;
    unsigned pressure = 0;
  };
  const Iterations& iterations() const { return iterations_; }
  Profile& profile() { return profile_; }
  std::string preconditioner_name() const { return velocity_solver_.preconditioner_name(); }

  /// The weights as used.
  const double chi;
  const double grad_div;
  const double increment_mass;

 private:
  /// The level that is being computed.
  struct Next {
    Vector velocity;
    Vector increment;
    Vector projected_divergence;
    typename Forms<dim>::VelocityMeasures measures;
  };

  void lift_boundary_increment(double time);
  void solve_velocity(const Bdf& bdf, double time);
  void measure_divergence(const Vector& u, double step);
  void solve_increment(const Bdf& bdf, double time);
  void project_divergence(const Bdf& bdf, double time);
  void update_pressure(const Bdf& bdf);

  void set_level(Vector velocity, Vector pressure);
  void measure_mass_flows();
  Vector balanced_start_pressure();
  Vector project_exact_pressure(double time);
  bool decide_lifting(double end_time) const;
  bool is_lifted(const BoundaryCondition<dim>& condition) const;
  bool increment_is_given() const { return increment_mass == 0 && !space_.boundaries.is_closed(); }

  PressureSolver make_solver(const std::string& name, double mass) const;
  /// Of (grad p, grad z), with p given on the natural boundary.
  PressureSolver& poisson_solver();
  unsigned solve_poisson(const Vector& right_side, Vector& x, std::optional<double> time,
                         double scale);

  const Problem<dim>& problem_;
  const Space<dim>& space_;
  const Scheme<dim>& scheme_;
  const SchemeSettings& settings_;
  const SolverSettings& solver_settings_;
  Profile profile_;

  NaturalBoundary<dim> natural_;
  BodyForce<dim> body_force_;
  ClosedRegions<dim> closed_;
  MassBalance<dim> mass_balance_;
  MomentumOperator<dim> momentum_;
  VelocitySolver<dim> velocity_solver_;
  PressureSolver increment_solver_;
  PressureSolver mass_solver_;
  std::optional<PressureSolver> own_poisson_solver_;  ///< where the increment's is none

  State state_;
  typename Forms<dim>::VelocityMeasures measures_;
  std::vector<MassFlow> mass_flows_;
  bool is_computed_ = false;
  Iterations iterations_;

  Next next_;
  Vector history_;             ///< the known part of Du
  Vector predicted_pressure_;  ///< p + phi#
  Vector load_;
  Vector divergence_;  ///< (div u, z)
  Vector scratch_;
  // Of the nodal pressures. Only their spread drives the flow, so tolerances leave out the level.
  double pressure_level_ = 0;
  double pressure_spread_ = 0;
};

}  // namespace efflux
