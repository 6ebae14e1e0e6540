#pragma once

#include <efflux/output/memory.h>
#include <efflux/schemes/state.h>

namespace efflux {

/// Tells when the velocity has stopped changing.
class SteadyState {
 public:
  /// A tolerance of 0 is never met.
  SteadyState(double tolerance, Memory& memory)
      : tolerance_(tolerance),
        quiet_steps_(memory.number("steady/quiet_steps")),
        rate_(memory.number("steady/rate")) {}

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
