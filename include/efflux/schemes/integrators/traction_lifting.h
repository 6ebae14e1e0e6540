#pragma once

#include <efflux/schemes/integrators/integrator.h>

namespace efflux {

/// Which of the given g are lifted. Checkpoints and errors.csv hold the numbers.
enum class Lifted { none = 0, all = 1, pressures_only = 2 };

/// Nothing, if the state's integrator is no pressure correction.
std::optional<Lifted> what_is_lifted(const State& state);

/// "off", "on" or "pressures"
std::string lifting_name(Lifted lifted);

/// Gives the increment its values on the natural boundary: phi_Gamma = -(g^{k+1} - g^k) . n where
/// g is lifted, and 0 elsewhere. All calls are collective.
template <int dim>
class TractionLifting {
 public:
  /// Nothing is lifted unless the increment is given there.
  TractionLifting(const IntegratorContext<dim>& context, bool increment_is_given);

  /// At the start of a run: whether whole tractions are lifted. The state keeps the choice.
  void decide();

  /// After the flow's time has been set other than by a step.
  void restart();

  /// Sets phi_Gamma for the step to `time`, and 0 at the other nodes.
  void lift(double time, Vector& increment);

  /// Once that step has been taken.
  void accept() { load_.swap(next_load_); }

 private:
  bool is_lifted(const BoundaryCondition<dim>& condition) const;
  Vector lifted_load(double time) const;

  IntegratorContext<dim> context_;
  bool increment_is_given_;
  double& lifts_tractions_;
  double& lifted_;  ///< a Lifted
  Vector load_;     ///< -g . n at the flow's time
  Vector next_load_;
};

}  // namespace efflux
