#include <efflux/base/text.h>
#include <efflux/output/measures/force_statistics.h>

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
  const bool is_maximum = slope_before > 0 && slope_after <= 0;
  if (is_maximum || (slope_before <= 0 && slope_after > 0)) {
    // The vertex of the parabola through the three samples.
    const double bend = (slope_after - slope_before) / (time - at("older_time"));
    const double vertex_time = (at("older_time") + at("time") - slope_before / bend) / 2;
    const double vertex = at("lift") - bend * std::pow(at("time") - vertex_time, 2);
    if (is_maximum) {
      end_period(vertex_time, vertex);
    } else {
      at("trough") = vertex;
    }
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

void ForceStatistics::end_period(double peak_time, double peak) {
  at("older_swing_change") = at("swing") - at("older_swing");
  at("older_swing") = std::exchange(at("swing"), peak - at("trough"));
  at("older_period") = std::exchange(at("period"), peak_time - at("peak_time"));
  at("peak_time") = peak_time;
  for (const std::string& name : extreme_names) {
    at("closed/" + name) = std::exchange(at("open/" + name), NAN);
  }
}

double ForceStatistics::change_of(const std::string& name) const {
  return at(name) / at("older_" + name) - 1;
}

bool ForceStatistics::oscillates() const {
  const bool goes_on = at("time") - at("peak_time") < 1.1 * at("period");
  const bool is_above_noise = at("swing") > 1e-4 * at("magnitude");
  // A swing within a few steps is the scheme's own, and not the flow's.
  const bool is_resolved = at("period") >= 10 * (at("time") - at("older_time"));
  return goes_on && is_above_noise && is_resolved;
}

bool ForceStatistics::has_settled() const {
  constexpr double tolerance = 0.02;
  // A swing that creeps may be far from its limit, so sum its changes as a geometric series
  // (Aitken). Their ratio is capped, since that of a settled swing's changes is noise.
  constexpr double highest_ratio = 0.9;
  const double ratio = (at("swing") - at("older_swing")) / at("older_swing_change");
  const double to_limit = change_of("swing") / (1 - std::fmax(0, std::fmin(ratio, highest_ratio)));
  return oscillates() && std::abs(change_of("period")) < tolerance &&
         std::abs(to_limit) < tolerance;
}

std::optional<double> ForceStatistics::unsettled_growth() const {
  // Otherwise the maxima are not those of one oscillation: a pulse's, or several in each cycle.
  const bool is_regular = std::abs(change_of("period")) < 0.2;
  const bool has_trend = change_of("swing") * at("older_swing_change") > 0;
  if (oscillates() && is_regular && has_trend && !has_settled()) {
    return change_of("swing");
  }
  return {};
}

std::string ForceStatistics::text(double time_scale) const {
  return "drag " + to_text(at("drag")) + ", lift " + to_text(at("lift")) +
         (has_settled() ? ", Strouhal number " + to_text(time_scale / at("period"), 4) : "");
}

Summary ForceStatistics::summary(double time_scale) const {
  Summary result;
  for (const char* name :
       {"drag", "lift", "max_drag", "max_drag_time", "max_lift", "max_lift_time"}) {
    result.add(name, at(name));
  }
  if (has_settled()) {
    const double period = at("period");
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
