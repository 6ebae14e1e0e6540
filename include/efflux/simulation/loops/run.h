#pragma once

#include <efflux/simulation/loops/loop.h>
#include <efflux/state/checkpoints/checkpoint_store.h>

namespace efflux {

/// One launch of one run. It turns a loop until that ends or is asked to stop, writes checkpoints
/// on the way, and the summary at the end. All calls are collective.
template <int dim>
class Run {
 public:
  /// For a simulation that has been set up or resumed. It checks the data for the whole run.
  Run(Simulation<dim>& simulation, double step);

  /// Computes the values at time 0.
  void start();
  /// In place of that, for a simulation that has this checkpoint's state.
  void go_on_from(const Checkpoint& checkpoint);

  /// Returns false if it was asked to stop early.
  bool complete(const CheckpointStore& checkpoints);

  double nominal_step() const { return loop_->nominal_step(); }

 private:
  void require_tables_to_cover(double time);
  /// Returns why it stopped early, or nothing.
  std::string turn_loop(const CheckpointStore& checkpoints);
  void save(const CheckpointStore& checkpoints);

  Simulation<dim>& simulation_;
  const Settings& settings_ = simulation_.setup.settings;
  const State& state_ = simulation_.state;
  std::unique_ptr<Loop<dim>> loop_;
  std::optional<std::size_t> saved_step_;
};

}  // namespace efflux
