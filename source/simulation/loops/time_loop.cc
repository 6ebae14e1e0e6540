#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/simulation/loops/time_loop.h>

namespace efflux {

template <int dim>
TimeLoop<dim>::TimeLoop(Simulation<dim>& driven, double step)
    : Loop<dim>(driven),
      clock_{step, settings.time.end, settings.time.cfl, settings.output.interval,
             settings.time.tolerance > 0},
      steady_(settings.time.steady_tolerance,
              simulation.data().settling_time(settings.time.steady_tolerance), simulation.ledger) {
  if (!clock_.adapts()) {
    simulation.parts().step_watch.check_data(clock_.even_step());
  }
  judge_steadiness();
  if (settings.adapt.interval > 0) {
    mesh_control_.emplace(simulation);
  }
}

template <int dim>
void TimeLoop<dim>::after_start() {
  if (mesh_control_) {
    mesh_control_->fit_to_start();
  }
}

template <int dim>
void TimeLoop<dim>::report(Summary& summary) const {
  if (mesh_control_) {
    mesh_control_->report(summary);
  }
}

template <int dim>
void TimeLoop<dim>::iterate() {
  if (!progress_) {
    progress_.emplace(state.time, clock_.end_time);
  }
  if (mesh_control_) {
    mesh_control_->before_step();
  }
  const auto& error_control = simulation.parts().error_control;
  error_control ? take_accurate_step() : take_step();
  refuse_missed_tables(settings);
  if (const std::string name = this->preconditioner_name();
      name != std::exchange(logged_, name) && !simulation.flow().is_frozen) {
    log::line("Solver    iterative, with " + name);
  }

  const Timed timed(simulation.profile[Task::output]);
  simulation.observe();
  if (!error_control || !error_control->is_starting()) {
    this->watch_step();
    steady_.observe(state, scalars_of(simulation.setup.problem));
    judge_steadiness();
  }
  const Flow<dim>& flow = simulation.flow();
  progress_->report(state.step_number, state.time, state.step * flow.measures().cells_per_time,
                    flow.iterations.velocity);
}

template <int dim>
void TimeLoop<dim>::take_accurate_step() {
  const State before = state;
  for (take_step(); !simulation.parts().error_control->accepts(before); take_step()) {
    simulation.state.restore(before);
    simulation.parts().solver.refresh();
  }
}

template <int dim>
void TimeLoop<dim>::take_step() {
  constexpr unsigned most_retries = 6;
  auto& parts = simulation.parts();
  const DrivingData& data = simulation.data();
  const double accurate_step =
      std::min(data.longest_step(state.time),
               parts.error_control ? parts.error_control->proposal() : HUGE_VAL);
  Clock::Step step = clock_.next(state.time, state.step, cells_per_time(), accurate_step);
  simulation.flow().negligible_speed = data.negligible_speed(state.time);
  // The pressure of a first step, which is BDF1, follows a given acceleration to first order only.
  const bool needs_parts =
      state.step_number == 0 && !clock_.adapts() && data.bend_velocity_before(step.end);
  for (unsigned retries = 0;; ++retries) {
    try {
      if (step.size < 1e-10 * std::min(clock_.longest_step, clock_.end_time)) {
        throw SolveError("the velocity has diverged: the step has shrunk to " + to_text(step.size));
      }
      needs_parts ? parts.solver.start_in_parts(step.end)
                  : parts.solver.advance(step.size, step.end);
      this->count_iterations();
      return;
    } catch (const SolveError& error) {
      const std::string failure = this->step_label(state.step_number + 1, step.end) + error.what();
      if (!clock_.adapts() || retries == most_retries) {
        throw RunError(failure + parts.divergence_watch.diagnosis());
      }
      step = {step.size / 2, state.time + step.size / 2};
      log::note(failure + "; retrying with a step of " + to_text(step.size, 3) + ".");
    }
  }
}

template <int dim>
double TimeLoop<dim>::cells_per_time() const {
  const Flow<dim>& flow = simulation.flow();
  if (clock_.cfl == 0 || state.step_number > 0) {
    return flow.measures().cells_per_time;
  }
  // Fluid at rest is about to take the boundary's speed.
  Vector u = flow.velocity();
  Vector unused;
  flow.space.constraints.impose(u, std::min(clock_.longest_step, clock_.end_time));
  return Forms<dim>::divergence(flow.space, u, unused).cells_per_time;
}

template <int dim>
void TimeLoop<dim>::judge_steadiness() {
  is_steady_ = steady_.is_quiet(state) &&
               (simulation.flow().is_frozen || simulation.parts().mass_watch.allows_steady_state());
}

template <int dim>
void TimeLoop<dim>::finish() {
  if (!is_steady_) {
    auto& parts = simulation.parts();
    parts.divergence_watch.finish();
    parts.mass_watch.finish();
    parts.step_watch.finish();
  }
}

template <int dim>
std::string TimeLoop<dim>::progress_text() const {
  const std::size_t coupled = simulation.flow().safeguards.coupled_steps;
  return "t = " + to_text(state.time) + " after " + std::to_string(state.step_number) + " steps" +
         (coupled > 0 ? " (" + std::to_string(coupled) + " of them coupled)" : "");
}

template class TimeLoop<2>;
template class TimeLoop<3>;

}  // namespace efflux
