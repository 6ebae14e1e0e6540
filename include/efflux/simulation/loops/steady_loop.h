#pragma once

#include <efflux/simulation/loops/loop.h>

namespace efflux {

/// Repeats the rounds of the search for a steady state. The time stays 0 until that is found, and
/// is then the end time.
template <int dim>
class SteadyLoop : public Loop<dim> {
 public:
  explicit SteadyLoop(Simulation<dim>& driven) : Loop<dim>(driven) {
    is_steady_ = state.time > 0 && simulation.parts().mass_watch.allows_steady_state();
  }

  bool has_ended() const override { return is_steady_ || state.time >= end_time() * (1 - 1e-13); }

  void iterate() override {
    auto& parts = simulation.parts();
    try {
      parts.solver.advance(end_time() - state.time, end_time());
    } catch (const SolveError& error) {
      throw RunError(this->step_label(state.step_number + 1, end_time()) + error.what());
    }
    this->count_iterations();
    refuse_missed_tables(this->settings);
    if (state.time == 0) {
      return;
    }
    const Timed timed(simulation.profile[Task::output]);
    simulation.observe();
    this->watch_step();
    parts.divergence_watch.warn_if_unresolved_now();
    is_steady_ = parts.mass_watch.allows_steady_state();
    if (!is_steady_) {
      throw RunError("no steady state was found, since mass is not conserved");
    }
  }

  double nominal_step() const override { return end_time(); }
  double first_time() const override { return end_time(); }
  std::string method_name() const override { return "steady"; }
  std::string progress_text() const override {
    return "round " + std::to_string(state.step_number);
  }

 private:
  using Loop<dim>::simulation;
  using Loop<dim>::state;
  using Loop<dim>::is_steady_;

  double end_time() const { return this->settings.time.end; }
};

}  // namespace efflux
