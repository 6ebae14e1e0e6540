#pragma once

#include <efflux/output/ledger.h>
#include <efflux/schemes/state.h>

namespace efflux {

/// Tells when the velocity has stopped changing.
class SteadyState {
 public:
  /// A tolerance of 0 is never met.
  SteadyState(double tolerance, Ledger& ledger)
      : tolerance_(tolerance),
        quiet_steps_(ledger.number("steady/quiet_steps")),
        rate_(ledger.number("steady/rate")) {}

  /// Collective.
  void observe(const State& state);

  /// One quiet step may be just the turning point of an oscillation.
  bool is_quiet() const { return tolerance_ > 0 && quiet_steps_ >= 5 && rate_ <= tolerance_; }

 private:
  double tolerance_;
  double& quiet_steps_;
  double& rate_;
};

}  // namespace efflux
