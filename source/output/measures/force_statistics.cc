#include <efflux/base/text.h>
#include <efflux/output/measures/force_statistics.h>

#include <array>
#include <cmath>
#include <utility>

namespace efflux {

ForceStatistics::Coefficient::Coefficient(const ForceStatistics& owner, const std::string& name)
    : last(owner.total(name)),
      max(owner.total("max_" + name)),
      max_time(owner.total("max_" + name + "_time")),
      open_min(owner.total("open/min_" + name)),
      open_max(owner.total("open/max_" + name)),
      closed_min(owner.total("closed/min_" + name)),
      closed_max(owner.total("closed/max_" + name)) {}

void ForceStatistics::Coefficient::add(double time, double value) {
  last = value;
  open_min = std::fmin(open_min, value);
  open_max = std::fmax(open_max, value);
  if (!(value <= max)) {
    max = value;
    max_time = time;
  }
}

void ForceStatistics::Coefficient::end_period() {
  closed_min = std::exchange(open_min, NAN);
  closed_max = std::exchange(open_max, NAN);
}

void ForceStatistics::add(double time, double drag, double lift, double magnitude) {
  const double slope_before = (lift_.last - older_lift_) / (time_ - older_time_);
  const double slope_after = (lift - lift_.last) / (time - time_);
  const bool is_maximum = slope_before > 0 && slope_after <= 0;
  if (is_maximum || (slope_before <= 0 && slope_after > 0)) {
    // The vertex of the parabola through the three samples.
    const double bend = (slope_after - slope_before) / (time - older_time_);
    const double vertex_time = (older_time_ + time_ - slope_before / bend) / 2;
    const double vertex = lift_.last - bend * std::pow(time_ - vertex_time, 2);
    if (is_maximum) {
      end_period(vertex_time, vertex);
    } else {
      trough_ = vertex;
    }
  }
  older_time_ = std::exchange(time_, time);
  older_lift_ = lift_.last;
  magnitude_ = magnitude;
  drag_.add(time, drag);
  lift_.add(time, lift);
}

void ForceStatistics::end_period(double peak_time, double peak) {
  older_swing_change_ = swing_ - older_swing_;
  older_swing_ = std::exchange(swing_, peak - trough_);
  older_period_ = std::exchange(period_, peak_time - peak_time_);
  peak_time_ = peak_time;
  drag_.end_period();
  lift_.end_period();
}

bool ForceStatistics::oscillates() const {
  const bool goes_on = time_ - peak_time_ < 1.1 * period_;
  const bool is_above_noise = swing_ > 1e-4 * magnitude_;
  // A swing within a few steps is the scheme's own, and not the flow's.
  const bool is_resolved = period_ >= 10 * (time_ - older_time_);
  return goes_on && is_above_noise && is_resolved;
}

bool ForceStatistics::has_settled() const {
  constexpr double tolerance = 0.02;
  // A swing that creeps may be far from its limit, so sum its changes as a geometric series
  // (Aitken). Their ratio is capped, since that of a settled swing's changes is noise.
  constexpr double highest_ratio = 0.9;
  const double ratio = (swing_ - older_swing_) / older_swing_change_;
  const double to_limit = swing_change() / (1 - std::fmax(0, std::fmin(ratio, highest_ratio)));
  return oscillates() && std::abs(period_change()) < tolerance && std::abs(to_limit) < tolerance;
}

std::optional<double> ForceStatistics::unsettled_growth() const {
  // Otherwise the maxima are not those of one oscillation: a pulse's, or several in each cycle.
  const bool is_regular = std::abs(period_change()) < 0.2;
  const bool has_trend = swing_change() * older_swing_change_ > 0;
  if (oscillates() && is_regular && has_trend && !has_settled()) {
    return swing_change();
  }
  return {};
}

std::string ForceStatistics::text(double time_scale) const {
  return "drag " + to_text(drag_.last) + ", lift " + to_text(lift_.last) +
         (has_settled() ? ", Strouhal number " + to_text(time_scale / period_, 4) : "");
}

Summary ForceStatistics::summary(double time_scale) const {
  Summary result;
  result.add("drag", drag_.last);
  result.add("lift", lift_.last);
  result.add("max_drag", drag_.max);
  result.add("max_drag_time", drag_.max_time);
  result.add("max_lift", lift_.max);
  result.add("max_lift_time", lift_.max_time);
  if (has_settled()) {
    const double period = period_;
    Summary last_period;
    last_period.add("period", period);
    last_period.add("min_drag", drag_.closed_min);
    last_period.add("max_drag", drag_.closed_max);
    last_period.add("min_lift", lift_.closed_min);
    last_period.add("max_lift", lift_.closed_max);
    result.add("strouhal", time_scale / period);
    result.add("last_period", last_period);
  }
  return result;
}

}  // namespace efflux
