#pragma once

#include <efflux/simulation/adaptation/mesh_control.h>
#include <efflux/simulation/loops/clock.h>
#include <efflux/simulation/loops/loop.h>
#include <efflux/simulation/loops/progress.h>
#include <efflux/simulation/monitors/steady_state.h>

namespace efflux {

/// Takes time steps until the end time, or until the flow has stopped changing. It chooses each
/// step, and repeats one that fails or is too inaccurate with a shorter one.
template <int dim>
class TimeLoop : public Loop<dim> {
 public:
  TimeLoop(Simulation<dim>& driven, double step);

  void after_start() override;
  bool has_ended() const override { return is_steady_ || clock_.has_ended(state.time); }
  void iterate() override;
  void finish() override;
  void report(Summary& summary) const override;

  double nominal_step() const override { return clock_.even_step(); }
  double first_time() const override { return 0; }
  std::string method_name() const override { return settings.scheme.name; }
  std::string progress_text() const override;

 private:
  using Loop<dim>::simulation;
  using Loop<dim>::settings;
  using Loop<dim>::state;
  using Loop<dim>::is_steady_;

  void take_accurate_step();
  void take_step();
  double cells_per_time() const;
  void judge_steadiness();

  const Clock clock_;
  SteadyState steady_;
  std::optional<MeshControl<dim>> mesh_control_;
  std::string logged_;  ///< the velocity preconditioner's name
  std::optional<Progress> progress_;
};

}  // namespace efflux
