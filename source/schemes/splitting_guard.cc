#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/schemes/splitting_guard.h>

namespace efflux {

/// Measuring takes a solve, so between measurements it goes with the norm of the divergence.
template <int dim>
double SplittingGuard<dim>::inner_loss(double divergence, double allowed) {
  constexpr unsigned steps_between_solves = 50;
  const double expected = expected_loss(divergence);
  const bool is_due = flow_.state().step_number % steps_between_solves == 0;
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
  const double tolerance = flow_.state().splitting_tolerance;
  if (is_strict_ || !flow_.is_inertial(bdf.leading) || !(expected > tolerance / 2) ||
      bdf.extrapolation.size() < 2) {
    return tolerance;
  }
  return std::clamp(2 * flow_.surprise(velocity, bdf), tolerance, 4 * tolerance);
}

template <int dim>
bool SplittingGuard<dim>::rejects(const Vector& velocity, const Bdf& bdf, double time) {
  double allowed = flow_.state().splitting_tolerance;
  if (allowed == 0) {
    return false;
  }
  const Timed timed(profile_["splitting_check"]);
  double loss = flow_.net_loss();
  if (loss <= allowed) {
    const double divergence = flow_.space.pressure_nodes.norm(flow_.divergence());
    allowed = allowed_inner_loss(velocity, bdf, expected_loss(divergence));
    loss = inner_loss(divergence, allowed);
  }
  if (loss > allowed && flow_.state().coupled_steps == 0) {
    log::note("the split step to t = " + to_text(time) + " lost " +
              to_text(100 * loss, loss < 0.1 ? 2 : 3) +
              " % of the flow. Steps above Scheme/Splitting tolerance are solved again, coupled.");
  }
  steps_to_mend_ = loss > allowed ? order_ : 0;
  return loss > allowed;
}

template <int dim>
bool SplittingGuard<dim>::is_mending(bool is_distrusted) {
  if (flow_.state().splitting_tolerance == 0 || !(is_distrusted || steps_to_mend_ > 0)) {
    return false;
  }
  steps_to_mend_ -= is_distrusted ? 0 : 1;
  return true;
}

template class SplittingGuard<2>;
template class SplittingGuard<3>;

}  // namespace efflux
