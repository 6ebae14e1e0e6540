#pragma once

#include <efflux/simulation/simulation.h>

namespace efflux {

/// What one launch has spent.
struct Effort {
  double setup_seconds = 0;
  double loop_seconds = 0;
  std::size_t steps = 0;
  std::size_t velocity_iterations = 0;
  std::size_t pressure_iterations = 0;
  std::size_t reductions = 0;
};

/// Takes a simulation to its end, one iteration at a time: a time step, or a step of Newton's
/// method. Run does all that lies between two iterations. All calls are collective.
template <int dim>
class Loop {
 public:
  explicit Loop(Simulation<dim>& driven) : simulation(driven) {}
  virtual ~Loop() = default;

  /// Once the values at time 0 are there, and before any output.
  virtual void after_start() {}
  virtual bool has_ended() const = 0;
  virtual void iterate() = 0;
  /// Whether the last iteration has ended a stretch of work that a checkpoint should keep.
  virtual bool is_at_milestone() const {
    return has_passed_multiple(state, settings.checkpoint.interval);
  }
  /// Once it has ended: the warnings that a longer run might have left behind.
  virtual void finish() {}
  /// Adds what only this kind of loop knows.
  virtual void report(Summary& /*summary*/) const {}

  /// The step that error tables report.
  virtual double nominal_step() const = 0;
  /// The time of the first data that it needs.
  virtual double first_time() const = 0;
  virtual std::string method_name() const = 0;
  virtual std::string preconditioner_name() const {
    return simulation.parts().solver.velocity_step.preconditioner_name();
  }
  /// "t = 2 after 40 steps"
  virtual std::string progress_text() const = 0;

  bool is_steady() const { return is_steady_; }

  Effort effort;

 protected:
  /// "step 3 (to t = 0.3): ", for messages.
  static std::string step_label(std::size_t number, double time);
  /// Counts the iterations of the step that has been taken.
  void count_iterations();
  /// Shows a finished step to the monitors. Throws RunError if the flow has diverged.
  void watch_step();

  Simulation<dim>& simulation;
  const Settings& settings = simulation.setup.settings;
  const State& state = simulation.state;
  bool is_steady_ = false;
};

/// Throws InputError if a formula has called a table of data beyond its rows. Collective.
void refuse_missed_tables(const Settings& settings);

/// That for the input: a TimeLoop or a SteadyLoop. A resumed simulation must have its state.
template <int dim>
std::unique_ptr<Loop<dim>> make_loop(Simulation<dim>& simulation, double step);

}  // namespace efflux
