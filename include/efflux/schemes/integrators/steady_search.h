#pragma once

#include <efflux/linear/anderson.h>
#include <efflux/schemes/integrators/integrator.h>

namespace efflux {

/// Seeks the steady state for the data of the end time, by rough coupled steps in a pseudo-time.
/// The steps are as long as the solver finds easy, and rounds of them are accelerated.
///
/// Each `advance` is one round. The time stays 0 until the last, which ends the run's one step.
template <int dim>
class SteadySearch : public Integrator<dim> {
 public:
  explicit SteadySearch(const IntegratorContext<dim>& context) : context_(context) {}

  void start() override;
  void advance(double step, double time) override;
  std::optional<typename Scheme<dim>::Advice> advice(double step) const override;
  bool is_coupled() const override { return true; }
  bool knows_outlets() const override { return true; }

 private:
  /// The time in which viscosity alone damps the slowest motion.
  double decay_time() const;
  /// The relative change of u that rounding causes, which a high level of pressure magnifies.
  double rounding() const;

  /// From the flow's velocity, with the pseudo-time step.
  Vector& prepare(double time);
  /// False if the solver found it too hard.
  bool take_pseudo_step(double time);
  void make_steps_easier();
  /// Sets the difference, and returns its relative size.
  double change_between(const Vector& before, const Vector& after, Vector& difference) const;
  /// Throws RunError once the rounds lead nowhere.
  void watch_progress(double change, double taken_step);
  /// With an exact step, which must change nothing either.
  void try_to_finish(double step, double time, double goal);

  IntegratorContext<dim> context_;
  Flow<dim>& flow_ = context_.flow;
  Levels& pressure_ = flow_.field("pressure", Basis::pressure, 1, 1);
  Anderson anderson_{flow_.space.velocity_nodes, 20};

  double& number(const std::string& name) { return flow_.state().totals.number("search/" + name); }
  double& pseudo_step_ = number("step");
  double& first_step_ = number("first_step");
  double& greatest_norm_ = number("greatest_norm");  ///< that viscosity could allow
  double& ceiling_ = number("ceiling");              ///< from which the step grows no more
  double& last_change_ = number("last_change");      ///< in a step
  double& best_rate_ = number("best_rate");          ///< of the change, when that last halved
  std::size_t& idle_rounds_ = flow_.state().totals.count("search/idle_rounds");  ///< since then
};

}  // namespace efflux
