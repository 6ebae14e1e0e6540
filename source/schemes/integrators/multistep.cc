#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/flow/start_values.h>
#include <efflux/schemes/integrators/multistep.h>

namespace efflux {

template <int dim>
void Multistep<dim>::start() {
  StartValues values = start_values(context.operators, flow);
  velocity_[0] = std::move(values.velocity);
  pressure_[0] = std::move(values.pressure);
  flow.outlets().take_given_level(velocity_[0]);
  flow.refresh();
}

/// Steps that grow by a constant factor, and add up to this one.
template <int dim>
std::vector<double> Multistep<dim>::parts_of(double step) const {
  constexpr double growth = 1.25;  // BDF4 is stable up to 1.28, and bears a single jump
  const double end = context.end_time;
  double last = flow.state().spacings[0];
  if (last == 0) {
    // The error of the first step, which is BDF1, goes with its square.
    last = std::max(step / 4 * std::pow(step / end, order / 2.0 - 1), 1e-6 * end) / growth;
  }
  if (order <= 2 || step <= 2 * last) {
    return {step};
  }
  std::vector<double> parts;
  double sum = 0;
  for (; sum < step; sum += last) {
    parts.push_back(last *= growth);
  }
  for (double& part : parts) {
    part *= step / sum;
  }
  return parts;
}

template <int dim>
void Multistep<dim>::advance(double step, double time) {
  State& state = flow.state();
  const bool is_last = time >= context.end_time * (1 - 1e-13);
  if (context.operators.problem.starts_from_exact() && state.step_number + 1 < order && !is_last) {
    StartValues values = exact_values(context.operators, time);
    push(velocity_, values.velocity);
    push(pressure_, values.pressure);
    flow.finish_given_step(step, time);
    return;
  }
  const std::vector<double> parts = parts_of(step);
  if (parts.size() == 1) {
    take_step(step, time);
    return;
  }
  const State before = state;
  try {
    for (const double& part : parts) {
      take_step(part, &part == &parts.back() ? time : state.time + part);
    }
  } catch (const SolveError&) {
    state.restore(before);
    flow.refresh();
    throw;
  }
  state.step = step;
  state.step_number = before.step_number + 1;
}

template <int dim>
void Multistep<dim>::take_step(double step, double time) {
  Vector pressure = pressure_[0];
  push(velocity_, solve(flow.state().steps_with(step, order), time, pressure));
  push(pressure_, pressure);
  flow.finish_step(step, time);
}

template <int dim>
Vector& Multistep<dim>::solve_coupled(const std::vector<double>& steps, double time,
                                      Vector& pressure) {
  const Bdf bdf(steps);
  flow.begin_step(bdf, time);
  context.velocity_step.prepare(bdf, time, flow.space.zero_pressure());
  Vector& velocity = context.velocity_step.solve_coupled(time, pressure);
  flow.examine(velocity, steps[0]);
  return velocity;
}

template <int dim>
Vector& CoupledStep<dim>::solve(const std::vector<double>& steps, double time, Vector& pressure) {
  if (has_waves() && this->context.settings.has_safeguards_by_default) {
    return this->solve_coupled({steps[0], steps[1]}, time, pressure);
  }
  Vector& velocity = this->solve_coupled(steps, time, pressure);
  if (steps.size() > 2 && !has_waves() && this->context.operators.problem.fluid.convection) {
    watch_for_waves(Bdf(steps), velocity, time);
  }
  return velocity;
}

template <int dim>
void CoupledStep<dim>::watch_for_waves(const Bdf& bdf, const Vector& velocity, double time) {
  constexpr double greatest_miss = 0.003;
  const double miss = this->flow.extrapolation_error(velocity, bdf);
  wavy_steps_ = miss > greatest_miss ? wavy_steps_ + 1 : 0.9 * wavy_steps_;
  if (has_waves()) {
    const bool falls_back = this->context.settings.has_safeguards_by_default;
    log::warning("the step does not resolve the flow: at t = " + to_text(time) + ", u is " +
                 to_text(100 * miss, 2) + " % from its extrapolation, and BDF" +
                 std::to_string(this->order) + " may amplify that" +
                 (falls_back ? ", so the run goes on with BDF2" : "") +
                 ". Halve Time/Time step, or set Time/Tolerance.");
  }
}

template class CoupledStep<2>;
template class CoupledStep<3>;
template class Multistep<2>;
template class Multistep<3>;

}  // namespace efflux
