#pragma once

#include <efflux/simulation/adaptation/goal_control.h>
#include <efflux/simulation/loops/loop.h>
#include <efflux/simulation/monitors/stability_check.h>

namespace efflux {

/// Takes Newton steps until the flow is steady, on finer meshes too if its goals need them, and
/// then checks its stability if that is asked for. The time stays 0 until the last flow is found,
/// and is then the end time.
template <int dim>
class SteadyLoop : public Loop<dim> {
 public:
  /// Throws InputError if the stability cannot be checked, or if a resumed run's finished flow is
  /// not the steady one of this input.
  explicit SteadyLoop(Simulation<dim>& driven);

  bool has_ended() const override { return is_steady_ && !stability_.is_pending(); }
  void iterate() override;
  bool is_at_milestone() const override {
    return Loop<dim>::is_at_milestone() || (has_new_mesh_ && settings.checkpoint.interval > 0);
  }
  void finish() override { stability_.note_if_unchecked(search()); }
  void report(Summary& summary) const override;

  double nominal_step() const override { return settings.time.end; }
  double first_time() const override { return settings.time.end; }
  std::string method_name() const override { return "steady"; }
  std::string preconditioner_name() const override { return search().preconditioner_name(); }
  std::string progress_text() const override {
    return "Newton step " + std::to_string(search().newton_steps());
  }

 private:
  using Loop<dim>::simulation;
  using Loop<dim>::settings;
  using Loop<dim>::state;
  using Loop<dim>::is_steady_;

  SteadySearch<dim>& search() const {
    return static_cast<SteadySearch<dim>&>(*simulation.parts().solver.integrator);
  }
  void take_newton_step();
  void confirm_stored_flow();

  StabilityCheck<dim> stability_{simulation};
  std::optional<GoalControl<dim>> goals_;
  bool has_new_mesh_ = false;
};

}  // namespace efflux
