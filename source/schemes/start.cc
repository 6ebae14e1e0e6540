#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/schemes/stepper.h>
#include <efflux/solvers/projection.h>

namespace efflux {

template <int dim>
void Stepper<dim>::start(double end_time) {
  state_ = {};
  state_.lifts_tractions = decide_lifting(end_time);
  state_.penalty = settings_.penalty(problem_.fluid.convection);
  state_.velocity.fill(space_.zero_velocity());
  state_.increment.fill(space_.zero_pressure());
  state_.projected_divergence.fill(space_.zero_pressure());
  state_.gauge = space_.zero_pressure();
  if (problem_.starts_from_exact()) {
    set_level(project(space_, problem_.exact->velocity, 0), project_exact_pressure(0));
  } else {
    set_level(space_.interpolate(problem_.initial_velocity, 0),
              problem_.initial_pressure ? space_.interpolate(problem_.initial_pressure, 0)
                                        : balanced_start_pressure());
  }
}

template <int dim>
bool Stepper<dim>::wants_exact_step() const {
  return problem_.starts_from_exact() && settings_.order == 2 && state_.step_number == 0;
}

template <int dim>
void Stepper<dim>::take_exact_step(double step) {
  state_.step_number = 1;
  state_.time = state_.step = step;
  set_level(project(space_, problem_.exact->velocity, step), project_exact_pressure(step));
}

template <int dim>
void Stepper<dim>::restore(State state) {
  state_ = std::move(state);
  if (!settings_.divergence_penalty.empty()) {
    state_.penalty = settings_.penalty(problem_.fluid.convection);
  }
  measure_divergence(velocity(), 0);
  measures_ = next_.measures;
  measure_mass_flows();
}

template <int dim>
void Stepper<dim>::set_level(Vector velocity, Vector pressure) {
  closed_.remove_means(pressure);
  state_.pressure = state_.balanced_pressure = std::move(pressure);
  state_.velocity = {std::move(velocity), std::move(state_.velocity[0])};
  measure_divergence(state_.velocity[0], 0);
  measures_ = next_.measures;
  measure_mass_flows();
  state_.projected_divergence = {space_.zero_pressure(), std::move(state_.projected_divergence[0])};
  mass_solver_.solve(divergence_, state_.projected_divergence[0]);
}

/// (grad p, grad z) = (f, grad z), with p = -g . n on the natural boundary. A pressure that starts
/// elsewhere lets the fluid fall, and may get there only through chi dq, which is slow when the
/// viscosity is small.
template <int dim>
Vector Stepper<dim>::balanced_start_pressure() {
  Vector pressure = natural_.normal_load(0, [](const BoundaryCondition<dim>&) { return true; });
  Vector load = body_force_.pressure_load(0);
  // A force such as sin(t) / t is needed only from the first step on.
  if (!std::isfinite(space_.pressure_nodes.norm(load))) {
    load = space_.zero_pressure();
  }
  if (problem_.body_force || space_.pressure_nodes.norm(pressure) > 0) {
    solve_poisson(load, pressure, {}, 0);
  }
  return pressure;
}

template <int dim>
Vector Stepper<dim>::project_exact_pressure(double time) {
  Vector load = space_.zero_pressure();
  Forms<dim>::add_source(space_, problem_.exact->pressure, time, load);
  space_.pressure_nodes.assemble(load);
  Vector pressure = space_.zero_pressure();
  mass_solver_.solve(load, pressure);
  return pressure;
}

/// Lifting treats g . n as a pressure, which holds when inertia outweighs viscosity.
template <int dim>
bool Stepper<dim>::decide_lifting(double end_time) const {
  constexpr double threshold = 10;
  if (settings_.lifting != "auto" || !increment_is_given()) {
    return settings_.lifting == "on";
  }
  const double traction = natural_.largest_traction(end_time);
  const double reynolds =
      std::sqrt(traction) * space_.sizes.domain_width / problem_.fluid.viscosity;
  const bool lifts = reynolds >= threshold;
  if (traction > 0) {
    log::note(std::string("whole tractions are ") + (lifts ? "" : "not ") +
              "lifted: sqrt(max |g|) * width / viscosity is " + to_text(reynolds, 3) +
              (lifts ? ", at least " : ", below ") + to_text(threshold) + ".");
  }
  return lifts;
}

#define EFFLUX_INSTANTIATE_START(dim)                   \
  template void Stepper<dim>::start(double);            \
  template bool Stepper<dim>::wants_exact_step() const; \
  template void Stepper<dim>::take_exact_step(double);  \
  template void Stepper<dim>::restore(State);
EFFLUX_INSTANTIATE_START(2)
EFFLUX_INSTANTIATE_START(3)
#undef EFFLUX_INSTANTIATE_START

}  // namespace efflux
