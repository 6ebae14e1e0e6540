#pragma once

#include <efflux/problem/scalar.h>
#include <efflux/state/ledger.h>
#include <efflux/state/state.h>

namespace efflux {

/// Tells when the velocity and the scalars have stopped changing, and the data have too.
class SteadyState {
 public:
  /// A tolerance of 0 is never met. The data change until `settling_time`.
  SteadyState(double tolerance, double settling_time, Ledger& ledger)
      : tolerance_(tolerance),
        settling_time_(settling_time),
        quiet_steps_(ledger.count("steady/quiet_steps")),
        rate_(ledger.number("steady/rate")) {}

  /// Collective.
  void observe(const State& state, const std::vector<Scalar>& scalars);

  /// One quiet step may be just the turning point of an oscillation.
  bool is_quiet(const State& state) const {
    return tolerance_ > 0 && state.time > settling_time_ && quiet_steps_ >= 5 &&
           rate_ <= tolerance_;
  }

 private:
  double tolerance_;
  double settling_time_;
  std::size_t& quiet_steps_;
  double& rate_;
};

}  // namespace efflux
