#pragma once

#include <efflux/schemes/integrators/integrator.h>

namespace efflux {

/// Gives the increment its values on the natural boundary: phi_Gamma = -(g^{k+1} - g^k) . n where
/// g is lifted, and 0 elsewhere. All calls are collective.
template <int dim>
class TractionLifting {
 public:
  /// Nothing is lifted unless the increment is given there.
  TractionLifting(const IntegratorContext<dim>& context, bool increment_is_given);

  /// At the start of a run: whether whole tractions are lifted. The state keeps the choice.
  void decide();

  /// After a level that was given.
  void restart();
  /// After something else has filled the state.
  void resume();

  Lifted lifted() const { return lifted_; }

  /// Sets phi_Gamma for the step to `time`, and 0 at the other nodes.
  void lift(double time, Vector& increment);

  /// Once that step has been taken.
  void accept() {
    if (lifted_ != Lifted::none) {
      push(load_, next_load_);
    }
  }

 private:
  bool is_lifted(const BoundaryCondition<dim>& condition) const;
  Vector lifted_load(double time) const;
  /// Sets `lifted_`, and returns a number that tells which patches are lifted.
  std::size_t find_lifted_patches();

  IntegratorContext<dim> context_;
  bool increment_is_given_;
  bool& lifts_tractions_;
  Lifted lifted_ = Lifted::none;
  /// -g . n as the last step had it. The state keeps it, since a boundary model may follow the flow
  /// and be unable to give it again.
  Levels& load_ = context_.flow.field("lifted_load", Basis::pressure, 1, 1, Storage::optional);
  std::size_t& patches_of_load_ = context_.flow.state().totals.count("lifted_patches");
  Vector next_load_;
};

}  // namespace efflux
