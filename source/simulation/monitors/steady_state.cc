#include <efflux/base/ranks.h>
#include <efflux/simulation/monitors/steady_state.h>

#include <cmath>

namespace efflux {

void SteadyState::observe(const State& state) {
  if (tolerance_ == 0) {
    return;
  }
  const Vector& u = state.fields.at("velocity").levels[0];
  const Vector& u_old = state.fields.at("velocity").levels[1];
  std::array<double, 2> largest{};
  auto& [change, size] = largest;
  for (std::size_t i = 0; i < u.size(); ++i) {
    change = std::max(change, std::abs(u[i] - u_old[i]));
    size = std::max(size, std::abs(u[i]));
  }
  ranks::max(largest.data(), largest.size());
  // Fluid at rest may be waiting for its forcing to begin.
  rate_ = size > 0 ? change / (state.step * size) : HUGE_VAL;
  quiet_steps_ = rate_ <= tolerance_ && state.time > settling_time_ ? quiet_steps_ + 1 : 0;
}

}  // namespace efflux
