#pragma once

#include <efflux/flow/flow.h>
#include <efflux/flow/scheme_settings.h>

namespace efflux {

/// Chooses between a scheme's split step and the coupled step. Once a split step loses more mass
/// than the splitting tolerance, the coupled step takes over. It hands back only once in a run, as
/// after a sudden start, and only when trial split steps agree with it: a run that changed back
/// and forth would have a kink at every change. All calls are collective.
template <int dim>
class SplittingGuard {
 public:
  SplittingGuard(Flow<dim>& flow, const SchemeSettings& settings, Profile& profile)
      : flow_(flow),
        profile_(profile),
        order_(settings.order),
        is_strict_(settings.section.is_set("Splitting tolerance")) {}

  /// The two ways to take one step. Each sets the reported pressure, returns the velocity once the
  /// flow has examined it, and leaves the state alone.
  struct Solves {
    std::function<Vector*(Vector& pressure)> split;  ///< null if `rejects` says so
    std::function<Vector&(Vector& pressure)> coupled;
    /// Takes the divergence out of the state's levels, or the coupled pressure would have to.
    std::function<void()> project_levels;
  };

  /// Returns the new velocity. `needs_coupled` is for a step at which the split one is unstable.
  Vector& solve(const Solves& solves, Vector& pressure, bool needs_coupled = false);

  /// Whether the velocity that the flow has just examined loses too much mass.
  bool rejects(const Vector& velocity, const Bdf& bdf, double time);

  /// Whether the split step has only just taken over, so that its own history has yet to settle.
  bool is_taking_back() const {
    return takeovers_ > 0 && !is_coupled() && steps_in_turn_ < std::size_t{3} * order_;
  }

 private:
  bool is_coupled() const { return is_coupled_ && flow_.safeguards.splitting_tolerance > 0; }
  void change_turn(bool to_coupled);
  Vector& solve_with_trial(const Solves& solves, Vector& pressure);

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
  bool& is_coupled_ = flow_.state().totals.flag("splitting/is_coupled");
  std::size_t& takeovers_ = flow_.state().totals.count("splitting/takeovers");
  std::size_t& steps_in_turn_ = flow_.state().totals.count("splitting/steps_in_turn");
  std::size_t& passed_trials_ =
      flow_.state().totals.count("splitting/passed_trials");  ///< in a row
  double& loss_per_divergence_ = flow_.state().totals.number("splitting/loss_per_divergence");
};

}  // namespace efflux
