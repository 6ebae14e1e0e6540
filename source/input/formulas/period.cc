#include <efflux/input/formulas/period.h>

#include <boost/math/tools/minima.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace efflux {
namespace {

struct SignalSample {
  double time;
  double value;
};

/// A signal with its samples and its extremes in the time window.
struct SurveyedSignal {
  std::function<double(double)> at;
  std::vector<SignalSample> samples{};
  SignalSample lowest{};
  SignalSample highest{};
  /// The few samples that the scan compares.
  std::vector<SignalSample> probes{};

  double variation() const { return highest.value - lowest.value; }
  double level(double fraction) const { return lowest.value + fraction * variation(); }
  double change(const SignalSample& sample, double shift) const {
    return (at(sample.time + shift) - sample.value) / variation();
  }
};
using SurveyedSignals = std::vector<SurveyedSignal>;

/// Returns the i-th number of an irregular sequence in [0, 1). The quadratic term prevents
/// aliasing, whatever number of periods the window holds.
double irregular_fraction(int i) {
  return std::fmod(0.6180339887498949 * i + 0.4142135623730951 * i * i, 1.0);
}

/// Picks a few samples that are spread over the signal's range of values. Samples spread over time
/// could all fall in a flat stretch, such as a diastole.
std::vector<SignalSample> probes_of(const SurveyedSignal& signal) {
  constexpr int count = 16;
  std::vector<SignalSample> unused = signal.samples;
  std::vector<SignalSample> probes;
  for (int i = 0; i < count; ++i) {
    const double level = signal.level((i + 0.5) / count);
    const auto nearest = std::min_element(unused.begin(), unused.end(), [&](auto a, auto b) {
      return std::abs(a.value - level) < std::abs(b.value - level);
    });
    probes.push_back(*nearest);
    unused.erase(nearest);
  }
  return probes;
}

/// Samples a signal over the window. Returns nothing if a sample is not finite.
std::optional<SurveyedSignal> surveyed(const std::function<double(double)>& at, double first_time,
                                       double last_time) {
  constexpr int count = 2048;
  SurveyedSignal signal{at};
  for (int i = 1; i <= count; ++i) {
    const double time = first_time + (last_time - first_time) * irregular_fraction(i);
    signal.samples.push_back({time, at(time)});
    if (!std::isfinite(signal.samples.back().value)) {
      return std::nullopt;
    }
  }
  const auto [lowest, highest] =
      std::minmax_element(signal.samples.begin(), signal.samples.end(),
                          [](auto a, auto b) { return a.value < b.value; });
  signal.lowest = *lowest;
  signal.highest = *highest;
  signal.probes = probes_of(signal);
  return signal;
}

/// The largest mean square of a signal's change at its probes. Each counts up to half the
/// variation, so that a few probes beyond a jump do not hide a near match.
double shift_mismatch(const SurveyedSignals& signals, double shift) {
  double worst = 0;
  for (const SurveyedSignal& signal : signals) {
    double sum = 0;
    for (const SignalSample& probe : signal.probes) {
      const double change = signal.change(probe, shift);
      sum += std::fmin(change * change, 0.25);
    }
    worst = std::max(worst, sum / signal.probes.size());
  }
  return worst;
}

bool repeats_after(const SurveyedSignals& signals, double shift) {
  return std::all_of(signals.begin(), signals.end(), [&](const SurveyedSignal& signal) {
    const auto repeats = [&](const SignalSample& sample) {
      return std::abs(signal.change(sample, shift)) < 1e-6;
    };
    return std::all_of(signal.probes.begin(), signal.probes.end(), repeats) &&
           std::all_of(signal.samples.begin(), signal.samples.end(), repeats);
  });
}

/// Returns the shift with the least mismatch within a factor `step` of `shift`.
double refined_shift(const SurveyedSignals& signals, double shift, double step) {
  const auto mismatch = [&](double power) {
    return shift_mismatch(signals, shift * std::pow(step, power));
  };
  // A finer scan comes first, since the noise in measured data has minima of its own.
  constexpr double fine = 0.125;
  std::pair<double, double> best{0, mismatch(0)};
  for (int i = -7; i <= 7; ++i) {
    if (const double found = mismatch(i * fine); found < best.second) {
      best = {i * fine, found};
    }
  }
  std::uintmax_t iterations = 16;
  const auto minimum = boost::math::tools::brent_find_minima(mismatch, best.first - fine,
                                                             best.first + fine, 12, iterations);
  return shift * std::pow(step, minimum.second < best.second ? minimum.first : best.first);
}

/// One moment at which a signal passes a level. The mismatch of a square wave is 0 for a whole
/// range of shifts, but the time until it passes again is sharp.
class LevelCrossing {
 public:
  explicit LevelCrossing(const SurveyedSignal& signal)
      : at_(signal.at),
        level_(signal.level(0.4371)),  // no plateau is likely to lie there
        rises_(signal.lowest.time < signal.highest.time),
        time_(bisected(std::min(signal.lowest.time, signal.highest.time),
                       std::max(signal.lowest.time, signal.highest.time))) {}

  /// Returns the shift, near `shift`, after which the signal passes the level again in the same
  /// direction.
  std::optional<double> recurrence_near(double shift) const {
    const double start = time_ + shift;
    const bool is_late = has_passed(start);
    for (double distance = 1e-7 * shift; distance < 0.25 * shift;) {
      const double other = is_late ? start - distance : start + distance;
      if (has_passed(other) != is_late) {
        return bisected(std::min(start, other), std::max(start, other)) - time_;
      }
      distance *= 1.5;
    }
    return std::nullopt;
  }

 private:
  bool has_passed(double time) const { return (at_(time) > level_) == rises_; }

  double bisected(double before, double after) const {
    for (int i = 0; i < 60; ++i) {
      const double middle = (before + after) / 2;
      (has_passed(middle) ? after : before) = middle;
    }
    return after;
  }

  std::function<double(double)> at_;
  double level_;
  bool rises_;
  double time_;
};

/// The first period that a geometric scan meets.
std::optional<double> scanned_period(const SurveyedSignals& signals, const LevelCrossing& crossing,
                                     double shortest, double longest) {
  constexpr double step = 1.005;
  constexpr double promising = 0.06;  // unrelated values give about 0.11
  const int steps = static_cast<int>((std::log(longest) - std::log(shortest)) / std::log(step)) + 1;
  double before = std::numeric_limits<double>::infinity();
  double here = shift_mismatch(signals, shortest);
  for (int i = 0; i <= steps; ++i) {
    const double shift = shortest * std::pow(step, i);
    const double after = i < steps ? shift_mismatch(signals, shift * step) : here;
    if (here < promising && here < before && here <= after) {
      const auto period = crossing.recurrence_near(refined_shift(signals, shift, step));
      if (period && repeats_after(signals, *period)) {
        return period;
      }
    }
    before = here;
    here = after;
  }
  return std::nullopt;
}

/// The scan may step over a narrow minimum, and meet a multiple of the period instead.
double fundamental_period(const SurveyedSignals& signals, const LevelCrossing& crossing,
                          double period) {
  for (int parts = 1000; parts > 1; --parts) {
    // A small shift may carry no sample of a square wave across a jump.
    if (repeats_after(signals, period / parts) && crossing.recurrence_near(period / parts)) {
      return period / parts;
    }
  }
  return period;
}

}  // namespace

std::optional<double> find_period(const std::vector<std::function<double(double)>>& signals,
                                  double first_time, double last_time, double shortest,
                                  double longest) {
  SurveyedSignals varying;
  for (const auto& at : signals) {
    const std::optional<SurveyedSignal> signal = surveyed(at, first_time, last_time);
    if (!signal) {
      return std::nullopt;
    }
    if (signal->variation() > 1e-12 * std::abs(signal->highest.value)) {
      varying.push_back(*signal);
    }
  }
  const bool has_bounds = shortest > 0 && shortest <= longest && std::isfinite(longest);
  if (!has_bounds || varying.empty()) {
    return std::nullopt;
  }
  const LevelCrossing crossing(varying[0]);
  const std::optional<double> found = scanned_period(varying, crossing, shortest, longest);
  if (!found) {
    return std::nullopt;
  }
  constexpr double rounding = 1e-9;
  const double fundamental = fundamental_period(varying, crossing, *found);
  const double period = fundamental * std::ceil(shortest * (1 - rounding) / fundamental);
  return period <= longest * (1 + rounding) ? std::optional(std::clamp(period, shortest, longest))
                                            : std::nullopt;
}

}  // namespace efflux
