#pragma once

#include <efflux/base/bdf.h>
#include <efflux/discretization/forms.h>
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
  Vector spread_boundary_pressure();
  Vector project_exact_pressure(double time);
  bool decide_lifting(double end_time) const;
  bool is_lifted(const BoundaryCondition<dim>& condition) const;
  bool increment_is_given() const { return increment_mass == 0 && !is_closed_; }
  std::vector<unsigned> fixed_increment_nodes() const;
  void remove_mean(Vector& pressure) const;

  const Problem<dim>& problem_;
  const Space<dim>& space_;
  const Scheme<dim>& scheme_;
  const SchemeSettings& settings_;
  const SolverSettings& solver_settings_;
  const bool is_closed_;
  Profile profile_;

  NaturalBoundary<dim> natural_;
  MomentumOperator<dim> momentum_;
  VelocitySolver<dim> velocity_solver_;
  PressureSolver increment_solver_;
  PressureSolver mass_solver_;
  Vector node_volumes_;  ///< (1, z)

  State state_;
  typename Forms<dim>::VelocityMeasures measures_;
  bool is_computed_ = false;
  Iterations iterations_;

  Next next_;
  Vector history_;             ///< the known part of Du
  Vector predicted_pressure_;  ///< p + phi#
  Vector load_;
  Vector divergence_;  ///< (div u, z)
  Vector scratch_;
  double pressure_norm_ = 0;
};

}  // namespace efflux
