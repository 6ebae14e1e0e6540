#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/schemes/splitting_guard.h>

namespace efflux {

/// Measuring takes a solve, so between measurements it goes with the norm of the divergence.
template <int dim>
double SplittingGuard<dim>::inner_loss() {
  constexpr unsigned steps_between_solves = 50;
  const State& state = flow_.state();
  const double divergence = flow_.space.pressure_nodes.norm(flow_.divergence());
  if (divergence == 0) {
    return 0;
  }
  const double expected = loss_per_divergence_ * divergence / flow_.recent_norm();
  if (expected > 0 && expected < state.splitting_tolerance / 2 &&
      state.step_number % steps_between_solves != 0) {
    return expected;
  }
  loss_per_divergence_ = flow_.splitting_error() / divergence;
  return loss_per_divergence_ * divergence / flow_.recent_norm();
}

template <int dim>
bool SplittingGuard<dim>::rejects(double time) {
  const double tolerance = flow_.state().splitting_tolerance;
  if (tolerance == 0) {
    return false;
  }
  double loss = flow_.net_loss();
  loss = loss > tolerance ? loss : inner_loss();
  if (loss > tolerance && flow_.state().coupled_steps == 0) {
    log::note("the split step to t = " + to_text(time) + " lost " + to_text(100 * loss, 2) +
              " % of the flow. Steps above Scheme/Splitting tolerance are solved again, coupled.");
  }
  steps_to_mend_ = loss > tolerance ? order_ : 0;
  return loss > tolerance;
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
