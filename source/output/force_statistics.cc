#include <efflux/output/force_statistics.h>

#include <array>
#include <cmath>
#include <utility>

namespace efflux {
namespace {

const std::array<std::string, 4> extreme_names{"min_drag", "max_drag", "min_lift", "max_lift"};

}  // namespace

double& ForceStatistics::at(const std::string& name) const {
  return ledger_.number(prefix_ + name, NAN);
}

void ForceStatistics::add(double time, double drag, double lift, double magnitude) {
  const double slope_before = (at("lift") - at("older_lift")) / (at("time") - at("older_time"));
  const double slope_after = (lift - at("lift")) / (time - at("time"));
  if (slope_before > 0 && slope_after <= 0) {
    // The top of the parabola through the three samples.
    const double fraction = slope_before / (slope_before - slope_after);
    end_period((at("older_time") + at("time") + fraction * (time - at("older_time"))) / 2);
  }
  at("older_time") = std::exchange(at("time"), time);
  at("older_lift") = std::exchange(at("lift"), lift);
  at("drag") = drag;
  at("magnitude") = magnitude;

  for (const std::string name : {"drag", "lift"}) {
    const double value = at(name);
    at("open/min_" + name) = std::fmin(at("open/min_" + name), value);
    at("open/max_" + name) = std::fmax(at("open/max_" + name), value);
    if (!(value <= at("max_" + name))) {
      at("max_" + name) = value;
      at("max_" + name + "_time") = time;
    }
  }
}

void ForceStatistics::end_period(double peak_time) {
  at("older_period") = std::exchange(at("period"), peak_time - at("peak_time"));
  at("peak_time") = peak_time;
  for (const std::string& name : extreme_names) {
    at("closed/" + name) = std::exchange(at("open/" + name), NAN);
  }
}

Summary ForceStatistics::summary(double time_scale) const {
  Summary result;
  for (const char* name :
       {"drag", "lift", "max_drag", "max_drag_time", "max_lift", "max_lift_time"}) {
    result.add(name, at(name));
  }
  const double period = at("period");
  const bool repeats = std::abs(at("older_period") / period - 1) < 0.02;
  const bool goes_on = at("time") - at("peak_time") < 1.1 * period;
  const bool is_above_noise =
      at("closed/max_lift") - at("closed/min_lift") > 1e-4 * at("magnitude");
  // A swing within a few steps is the scheme's own, and not the flow's.
  const bool is_resolved = period >= 10 * (at("time") - at("older_time"));
  if (repeats && goes_on && is_above_noise && is_resolved) {
    Summary last_period;
    last_period.add("period", period);
    for (const std::string& name : extreme_names) {
      last_period.add(name, at("closed/" + name));
    }
    result.add("strouhal", time_scale / period);
    result.add("last_period", last_period);
  }
  return result;
}

}  // namespace efflux
