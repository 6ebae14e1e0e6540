#pragma once

#include <efflux/flow/forms/momentum_operator.h>
#include <efflux/linear/krylov.h>

namespace efflux {

/// Tells how far a preconditioner, kept from step to step, has fallen behind its operator.
class Ageing {
 public:
  /// Of one that has not been built.
  Ageing() = default;
  /// Of one that has just been built for these weights.
  explicit Ageing(const MomentumWeights& weights)
      : mass_(weights.mass), viscosity_(weights.viscosity) {}

  /// Whether the step or the viscosity has changed too much.
  bool is_outdated(const MomentumWeights& weights) const {
    const auto differ = [](double a, double b) { return a > 1.4 * b || b > 1.4 * a; };
    return differ(weights.mass, mass_) || differ(weights.viscosity, viscosity_);
  }

  /// For one that is built again before it is outdated.
  void forget_solves() { best_rate_ = wasted_iterations_ = 0; }

  void observe(const Outcome& outcome) {
    if (const double fall = outcome.fall(); fall > 0) {
      best_rate_ = std::max(best_rate_, fall / outcome.iterations);
      wasted_iterations_ += outcome.iterations - std::ceil(fall / best_rate_ - 1e-9);
    }
  }

  /// Beyond those that the solves would have taken at the best rate of any.
  double wasted_iterations() const { return wasted_iterations_; }

 private:
  double mass_ = 0;
  double viscosity_ = 0;
  double best_rate_ = 0;  ///< the fall in one iteration
  double wasted_iterations_ = 0;
};

}  // namespace efflux
