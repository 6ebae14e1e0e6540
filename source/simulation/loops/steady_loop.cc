#include <efflux/base/text.h>
#include <efflux/simulation/loops/steady_loop.h>

namespace efflux {

template <int dim>
SteadyLoop<dim>::SteadyLoop(Simulation<dim>& driven) : Loop<dim>(driven) {
  if (!settings.adapt.goals.empty()) {
    goals_.emplace(simulation);
  }
  if (state.time > 0) {
    confirm_stored_flow();
    is_steady_ = true;
  }
}

/// A resumed run may have another viscosity or other data, but its results have been written.
template <int dim>
void SteadyLoop<dim>::confirm_stored_flow() {
  simulation.parts().solver.update_boundary_models(settings.time.end);
  const double error = search().error();
  if (!(error < std::max(1e-5, 100 * settings.solver.tolerance))) {
    throw InputError(settings.file + ": cannot resume: the checkpoint holds a finished steady " +
                     "flow, which is " + to_text(100 * error, 2) + " % from that of this input. " +
                     "Give its directory as Problem/Start from, and leave out --resume");
  }
}

template <int dim>
void SteadyLoop<dim>::iterate() {
  is_steady_ ? stability_.run(search()) : take_newton_step();
}

template <int dim>
void SteadyLoop<dim>::take_newton_step() {
  auto& parts = simulation.parts();
  const std::size_t number = search().newton_steps() + 1;
  try {
    parts.solver.advance(settings.time.end, settings.time.end);
  } catch (const SolveError& error) {
    throw RunError("Newton step " + std::to_string(number) + ": " + error.what());
  }
  this->count_iterations();
  refuse_missed_tables(settings);
  if (search().is_solved()) {
    search().system().release();
  }
  has_new_mesh_ =
      state.time > 0 && goals_ && parts.mass_watch.has_balanced_regions() && goals_->refines();
  if (has_new_mesh_) {
    search().start_again();
  }
  if (state.time == 0) {
    return;
  }
  const Timed timed(simulation.profile[Task::output]);
  simulation.observe();
  this->watch_step();
  parts.divergence_watch.warn_if_unresolved_now();
  is_steady_ = simulation.flow().is_frozen || parts.mass_watch.has_balanced_regions();
  if (!is_steady_) {
    throw RunError("no steady state was found, since the given velocities do not conserve mass");
  }
}

template <int dim>
void SteadyLoop<dim>::report(Summary& summary) const {
  summary.add("newton_steps", search().newton_steps());
  stability_.report(summary);
  if (goals_) {
    goals_->report(summary);
  }
}

template class SteadyLoop<2>;
template class SteadyLoop<3>;

}  // namespace efflux
