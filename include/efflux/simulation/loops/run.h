#pragma once

#include <efflux/output/observers/observer.h>
#include <efflux/simulation/flow_solver.h>
#include <efflux/simulation/loops/clock.h>
#include <efflux/simulation/monitors/divergence_watch.h>
#include <efflux/simulation/monitors/error_control.h>
#include <efflux/simulation/monitors/mass_watch.h>
#include <efflux/simulation/monitors/steady_state.h>
#include <efflux/simulation/monitors/step_watch.h>
#include <efflux/state/checkpoints/checkpoint_store.h>

namespace efflux {

/// One run from its start, or a checkpoint, to its end: the time loop. Collective.
template <int dim>
class Run {
 public:
  /// Checks what is left of the input, computes nothing, and touches no file. Checkpoints will
  /// carry `ledger`.
  Run(const Setup<dim>& setup, SharedOperators<dim>& operators, double step, Ledger& ledger);

  void start();
  void resume(const CheckpointStore::Found& checkpoint);

  /// Opens the tables. Before it changes any, it refuses those that a resumed run cannot go on
  /// with.
  void open(const std::filesystem::path& folder);

  /// Steps and writes. Returns false if it was asked to stop early.
  bool complete(const CheckpointStore& checkpoints);

  const Clock& clock() const { return clock_; }
  const State& state() const { return flow_.state(); }

 private:
  void require_tables_to_cover(double time);
  void refuse_missed_tables() const;

  /// Returns why it stopped early, or nothing.
  std::string time_loop(const CheckpointStore& checkpoints);
  void take_accurate_step();
  void take_step();
  void observe_step();
  void judge_steadiness();
  double cells_per_time() const;
  void save(const CheckpointStore& checkpoints);
  void write_summary(const std::string& status);

  const Settings& settings_;
  const Space<dim>& space_;
  Ledger& ledger_;
  const Clock clock_;
  const DrivingData data_;
  FlowSolver<dim> solver_;
  const Flow<dim>& flow_ = solver_.flow;
  std::optional<ErrorControl<dim>> error_control_;
  DivergenceWatch<dim> divergence_watch_;
  MassWatch<dim> mass_watch_;
  StepWatch<dim> step_watch_;
  SteadyState steady_;
  bool is_steady_ = false;

  std::filesystem::path folder_;
  Tables tables_;
  std::vector<std::unique_ptr<Observer>> observers_;
  std::optional<std::size_t> saved_step_;

  /// Of this launch alone.
  struct Effort {
    double setup_seconds = 0;
    double loop_seconds = 0;
    double steps = 0;
    double velocity_iterations = 0;
    double pressure_iterations = 0;
    double reductions = 0;
  } effort_;
};

}  // namespace efflux
