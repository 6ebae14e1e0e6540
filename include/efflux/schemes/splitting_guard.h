#pragma once

#include <efflux/schemes/flow.h>
#include <efflux/schemes/settings.h>

namespace efflux {

/// Tells when a split step has lost so much mass that it must be solved again, coupled.
template <int dim>
class SplittingGuard {
 public:
  SplittingGuard(Flow<dim>& flow, const SchemeSettings& settings, Profile& profile)
      : flow_(flow),
        profile_(profile),
        order_(settings.order),
        is_strict_(settings.section.is_set("Splitting tolerance")) {
    flow.state().splitting_tolerance = settings.splitting_tolerance();
  }

  /// Before a step: whether it must be coupled anyway. The first coupled steps have a pressure that
  /// undoes the earlier levels' errors, and a split step would apply it again.
  /// So must one that the integrator does not trust.
  bool is_mending(bool is_distrusted = false);

  /// Once a step has been solved coupled.
  void count_coupled_step() { ++flow_.state().coupled_steps; }

  /// Of the velocity that the flow has just examined, for the step to `time`. Collective.
  bool rejects(const Vector& velocity, const Bdf& bdf, double time);

 private:
  /// At this norm of the divergence.
  double expected_loss(double divergence) const {
    return divergence > 0 ? loss_per_divergence_ * divergence / flow_.recent_norm() : 0;
  }
  double inner_loss(double divergence, double allowed);
  double allowed_inner_loss(const Vector& velocity, const Bdf& bdf, double expected);

  Flow<dim>& flow_;
  Profile& profile_;
  unsigned order_;
  bool is_strict_;
  double& steps_to_mend_ = flow_.state().numbers["splitting/steps_to_mend"];
  double& loss_per_divergence_ = flow_.state().numbers["splitting/loss_per_divergence"];
};

}  // namespace efflux
