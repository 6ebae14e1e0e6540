#include <efflux/base/ranks.h>
#include <efflux/simulation/monitors/steady_state.h>
#include <efflux/transport/known_transport.h>

#include <cmath>

namespace efflux {

namespace {

struct Motion {
  double change;  ///< the largest in the last step
  Bounds extremes;
};

Motion motion_of(const Levels& levels) {
  Vector change;
  combine(change, 1, levels[0], -1, levels[1]);
  return {ranks::max(largest_magnitude(change)), extremes_of(levels[0])};
}

}  // namespace

void SteadyState::observe(const State& state, const std::vector<Scalar>& scalars) {
  if (tolerance_ == 0) {
    return;
  }
  Motion velocity = motion_of(state.fields.at("velocity").levels);
  std::optional<double> fastest;
  const auto include = [&](double change, double size) {
    if (size > 0) {
      fastest = std::max(fastest.value_or(0), change / (state.step * size));
    }
  };
  for (const Scalar& scalar : scalars) {
    const auto [change, extremes] = motion_of(state.fields.at(scalar.field_name()).levels);
    if (scalar.is_swirl) {
      velocity.change = std::max(velocity.change, change);
      velocity.extremes.include(extremes.magnitude());
    } else {  // a level such as 300 K hardly counts
      include(change, std::max(extremes.range(), 1e-3 * extremes.magnitude()));
    }
  }
  include(velocity.change, velocity.extremes.magnitude());
  if (const auto moved = state.fields.find("displacement"); moved != state.fields.end()) {
    const auto [change, extremes] = motion_of(moved->second.levels);
    include(change, extremes.magnitude());
  }
  // Fluid at rest may be waiting for its forcing to begin.
  rate_ = fastest.value_or(HUGE_VAL);
  quiet_steps_ = rate_ <= tolerance_ && state.time > settling_time_ ? quiet_steps_ + 1 : 0;
}

}  // namespace efflux
