#include <efflux/simulation/loops/clock.h>

#include <algorithm>
#include <cmath>

namespace efflux {
namespace {

constexpr double rounding = 1e-6;  // of a step
constexpr double greatest_growth = 1.2;
constexpr double first_step_share = 0.1;  // the first step is only first order

double steps_across(double span, double step) {
  return std::max(1.0, std::ceil(span / step - rounding));
}

/// The first of as few equal steps as reach `target`.
Clock::Step toward(double target, double time, double step) {
  const double count = steps_across(target - time, step);
  const double size = (target - time) / count;
  return {size, count == 1 ? target : time + size};
}

}  // namespace

double Clock::even_step() const {
  return end_time / steps_across(end_time, longest_step);
}

Clock::Step Clock::next(double time, double last_step, double cells_per_time,
                        double accurate_step) const {
  if (!adapts()) {
    const double step = even_step();
    const double done = std::round(time / step);
    if (std::abs(time - done * step) > rounding * step) {
      return toward(end_time, time, longest_step);  // resumed with another step
    }
    const double count = steps_across(end_time, longest_step);
    return {step, done + 1 >= count ? end_time : end_time * (done + 1) / count};
  }

  double step = std::min({longest_step, cfl > 0 ? cfl / cells_per_time : HUGE_VAL, accurate_step});
  step = last_step > 0 ? std::min(step, greatest_growth * last_step) : first_step_share * step;
  double target = end_time;
  if (output_interval > 0) {
    const double count = std::floor((time + rounding * step) / output_interval) + 1;
    // An output time just before the end would leave a sliver.
    if (count * output_interval < end_time - std::min(step, output_interval) / 2) {
      target = count * output_interval;
    }
  }
  return toward(target, time, step);
}

}  // namespace efflux
