#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/schemes/integrators/splitting_guard.h>

namespace efflux {
namespace {

constexpr unsigned first_trial = 8;     // steps after the takeover
constexpr unsigned trials_to_pass = 2;  // one may fall on a turning point of the pressure
constexpr double trial_share = 0.5;     // of the tolerance, so that the split step has room

/// Every eighth step at first, and then about eight times while the turn's length doubles, so that
/// a run which never hands back pays little for its trials.
bool is_trial_due(std::size_t steps) {
  std::size_t interval = first_trial;
  while (16 * interval <= steps) {
    interval *= 2;
  }
  return steps > 0 && steps % interval == 0;
}

}  // namespace

template <int dim>
Vector& SplittingGuard<dim>::solve(const Solves& solves, Vector& pressure, bool needs_coupled) {
  needs_coupled &= flow_.safeguards.splitting_tolerance > 0;
  if (is_coupled() && passed_trials_ >= trials_to_pass && !needs_coupled) {
    change_turn(false);
  }
  if (!is_coupled()) {
    if (Vector* const velocity = needs_coupled ? nullptr : solves.split(pressure)) {
      ++steps_in_turn_;
      return *velocity;
    }
    solves.project_levels();
    change_turn(true);
  }
  const bool has_trial = takeovers_ == 1 && !needs_coupled && is_trial_due(steps_in_turn_);
  Vector& velocity = has_trial ? solve_with_trial(solves, pressure) : solves.coupled(pressure);
  passed_trials_ = needs_coupled ? 0 : passed_trials_;
  ++steps_in_turn_;
  ++flow_.safeguards.coupled_steps;
  return velocity;
}

template <int dim>
void SplittingGuard<dim>::change_turn(bool to_coupled) {
  is_coupled_ = to_coupled;
  takeovers_ += to_coupled ? 1 : 0;
  steps_in_turn_ = passed_trials_ = 0;
  if (!to_coupled) {
    log::note("the split step agrees with the coupled one, and takes over again at t = " +
              to_text(flow_.state().time) + ".");
  }
}

template <int dim>
Vector& SplittingGuard<dim>::solve_with_trial(const Solves& solves, Vector& pressure) {
  Vector difference = pressure;
  bool passes = false;
  try {
    passes = solves.split(difference) != nullptr;
  } catch (const SolveError&) {
    passes = false;
  }
  Vector& velocity = solves.coupled(pressure);
  if (passes) {
    const Nodes& nodes = flow_.space.pressure_nodes;
    add(difference, -1, pressure);
    passes = nodes.norm(difference) <= trial_share * flow_.safeguards.splitting_tolerance *
                                           nodes.mean_and_spread(pressure).second;
  }
  passed_trials_ = passes ? passed_trials_ + 1 : 0;
  return velocity;
}

/// Measuring takes a solve, so between measurements it goes with the norm of the divergence.
template <int dim>
double SplittingGuard<dim>::inner_loss(double divergence, double allowed) {
  constexpr unsigned steps_between_solves = 50;
  const double expected = expected_loss(divergence);
  const bool is_due = is_coupled() || flow_.state().step_number % steps_between_solves == 0;
  if (divergence > 0 && (is_due || !(expected > 0 && expected < allowed / 2))) {
    loss_per_divergence_ = flow_.splitting_error() / divergence;
  }
  return expected_loss(divergence);
}

/// Where inertia rules, the next step undoes a loss, and one like the step's own error does no
/// harm.
template <int dim>
double SplittingGuard<dim>::allowed_inner_loss(const Vector& velocity, const Bdf& bdf,
                                               double expected) {
  const double tolerance = flow_.safeguards.splitting_tolerance;
  if (is_strict_ || !flow_.is_inertial(bdf.leading) || !(expected > tolerance / 2) ||
      bdf.extrapolation.size() < 2) {
    return tolerance;
  }
  return std::clamp(2 * flow_.extrapolation_error(velocity, bdf), tolerance, 4 * tolerance);
}

template <int dim>
bool SplittingGuard<dim>::rejects(const Vector& velocity, const Bdf& bdf, double time) {
  const double share = is_coupled() ? trial_share : 1;
  double allowed = share * flow_.safeguards.splitting_tolerance;
  if (allowed == 0) {
    return false;
  }
  const Timed timed(profile_[Task::splitting_check]);
  double loss = flow_.net_loss();
  if (loss <= allowed) {
    const double divergence = flow_.space.pressure_nodes.norm(flow_.divergence());
    allowed = share * allowed_inner_loss(velocity, bdf, expected_loss(divergence) / share);
    loss = inner_loss(divergence, allowed);
  }
  if (loss > allowed && !is_coupled()) {
    log::note("the split step to t = " + to_text(time) + " lost " +
              to_text(100 * loss, loss < 0.1 ? 2 : 3) +
              " % of the flow, more than Scheme/Splitting tolerance. It is solved again, coupled, "
              "and so are the steps after it.");
  }
  return loss > allowed;
}

template class SplittingGuard<2>;
template class SplittingGuard<3>;

}  // namespace efflux
