#pragma once

#include <efflux/flow/terms/navier_slip.h>
#include <efflux/schemes/integrators/integrator.h>
#include <efflux/steady/continuation.h>
#include <efflux/steady/dual_stress.h>
#include <efflux/steady/imbalance.h>
#include <efflux/steady/newton_system.h>

namespace efflux {

/// Finds the steady flow for the data of the end time, by Newton's method with damping.
///
/// It starts from the initial velocity, if there is one. Otherwise, or if that leads nowhere, it
/// starts from Stokes flow and lets a Continuation raise the Reynolds number.
///
/// The scalars that act on the flow are solved for with it. The others follow, group by group.
///
/// Each `advance` is one Newton step. The time stays 0 until the last, which ends the run's one
/// time step. It throws RunError if it finds no steady flow.
template <int dim>
class SteadySearch : public Integrator<dim> {
 public:
  explicit SteadySearch(const IntegratorContext<dim>& context);

  void start() override;
  void advance(double step, double time) override;
  std::optional<typename Scheme<dim>::Advice> advice(double step) const override;
  bool is_coupled() const override { return true; }
  bool knows_outlets() const override { return true; }

  /// Goes back to time 0, and takes the flow as it is for the first guess of a new search.
  void start_again();
  /// Makes the flow as it is the result of the run's one time step, so that it can be measured.
  /// The search does that itself once it is solved, and may go on after it until then.
  void conclude();
  /// From now on it solves for all fields at once, and smooths no scalar.
  void join_groups() {
    groups_ = {all_unknowns_};
    may_smooth_ = false;
  }

  /// If set, each step solves its linear system to this, relative to its change.
  std::optional<double> fixed_accuracy;

  bool is_solved() const { return is_solved_; }
  /// Whether the last step was a whole one, and has left a small part of the error before it.
  bool converges_fast() const { return converges_fast_; }

  std::size_t newton_steps() const { return newton_steps_; }
  const std::string& preconditioner_name() const { return system_.preconditioner_name(); }
  /// Whether a boundary model has changed its data in answer to the flow. J knows nothing of that.
  bool has_feedback() const { return has_feedback_; }

  /// Makes the equations of all fields linear about the flow as it is, with all of its inertia, and
  /// returns it.
  FlowVector linearize() { return linearize(all_unknowns_); }
  /// How far that flow is from the steady one, relative to its size. It takes one linear solve.
  double error();
  SteadyEquations<dim>& equations() { return equations_; }
  NewtonSystem<dim>& system() { return system_; }
  /// The flow as it is, with the boundary's values.
  FlowVector unknowns();

 private:
  static constexpr double loosest_tolerance = 1e-4;

  using Correction = typename NewtonSystem<dim>::Correction;

  /// Where a share of a correction leads.
  struct Trial {
    FlowVector x;
    FlowVector residual;
    double damping;
    double contraction;  ///< the new residual over the old, as the system measures them
    FlowScales sizes;    ///< with the norms before or after, whichever are larger
    double change;       ///< of the whole correction, relative to those
    bool is_acceptable;
  };

  /// The given velocities, the loads, the outlets' impedances and the scalars' given values.
  std::vector<Vector> data_at(double time) const;
  FlowVector linearize(const Unknowns& chosen);
  const Unknowns& group() const { return groups_[std::min(group_, groups_.size() - 1)]; }
  /// Whether the group has a flow whose viscosity varies.
  bool has_viscosity_law() const { return group().has_flow && fluid_.viscosity_law; }
  std::string scalar_names() const;
  void require_finite(const FlowVector& x, const FlowVector& residual) const;
  /// Whether it has changed the smoothing of a scalar, so that the group must be solved again.
  bool smooths();
  void finish_group();
  /// In place of the rest of `advance`.
  void advance_with_surface(const FlowVector& x, const FlowVector& residual);
  /// Moves the mesh by as much of the shift as it bears, and returns that share.
  double shift_surface(const Vector& shift);
  /// After a step that has not solved the group.
  void go_on_or_retreat(const Trial& trial, const Correction& correction, bool is_solved);
  void go_back_to_path();
  double relative_size(const Correction& correction, const FlowScales& scales) const;

  void keep(const FlowVector& x);
  void start_from_rest();

  double linear_accuracy() const;
  void watch_for_feedback();
  /// The share of the correction to try first.
  double relaxation(const Correction& correction);
  Trial line_search(const FlowVector& x, const FlowScales& scales, const Correction& correction);

  void print_step(const Correction& correction, const Trial& trial, double residual) const;

  void go_on(const Trial& trial, bool is_solved);
  void retreat(const Correction& correction);
  [[noreturn]] void give_up(const Correction& correction);

  IntegratorContext<dim> context_;
  Flow<dim>& flow_ = context_.flow;
  const Fluid& fluid_ = context_.operators.problem.fluid;
  const double tolerance_ =
      std::min(context_.operators.solver_settings.tolerance, loosest_tolerance);
  SteadyEquations<dim> equations_{context_.operators, flow_.outlets(),
                                  context_.velocity_step.equation(), context_.transport,
                                  context_.end_time};
  const Unknowns all_unknowns_ = all_unknowns(scalars_of(flow_.problem()), flow_.is_frozen);
  std::vector<Unknowns> groups_ =
      in_groups(all_unknowns_, scalars_of(flow_.problem()), equations_.acting_scalars());
  bool may_smooth_ = true;
  FreeTranslations<dim> translations_{
      flow_.space, !context_.velocity_step.equation().added_terms().empty() ||
                       flow_.space.boundaries.any(NavierSlip<dim>::has_friction)};
  NewtonSystem<dim> system_{equations_, translations_, context_.profile};
  DualStress<dim> dual_stress_{flow_.space};

  Levels& pressure_ = flow_.field("pressure", Basis::pressure, 1, 1);
  // The last flow on the continuation's path.
  Levels& path_velocity_ =
      flow_.field("newton/velocity", Basis::velocity, dim, 1, Storage::optional);
  Levels& path_pressure_ = flow_.field("newton/pressure", Basis::pressure, 1, 1, Storage::optional);

  std::vector<Levels*> path_scalars_;
  Levels* path_displacement_ = nullptr;

  Ledger& totals_ = flow_.state().totals;
  Continuation path_{totals_};
  std::size_t& newton_steps_ = totals_.count("newton/steps");
  std::size_t& earlier_steps_ = totals_.count("newton/earlier_steps");  ///< of other searches
  std::size_t& group_ = totals_.count("newton/group");
  std::size_t& smoothings_ = totals_.count("newton/smoothings");  ///< of this group
  double& error_ = totals_.number("newton/error", 1);  ///< relative, as the last step foresees it
  bool& has_feedback_ = totals_.flag("newton/has_feedback");
  bool is_solved_ = false;
  bool converges_fast_ = false;

  // For feedback: the last step's data, whole correction of the velocity, and share of it.
  std::optional<std::vector<Vector>> last_data_;
  Vector last_change_;
  // For a free surface.
  double first_residual_ = 0;                ///< the largest so far
  std::optional<Point<dim>> failing_place_;  ///< of a cell that has held back the last step
  double last_damping_ = 1;
};

}  // namespace efflux
