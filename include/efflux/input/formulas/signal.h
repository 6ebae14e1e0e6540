#pragma once

#include <cmath>
#include <functional>
#include <vector>

namespace efflux {

/// A function of time, such as a boundary value, sampled over the whole run to find the time steps
/// that resolve it. Differences in its values are measured relative to `scale`. Values that are not
/// finite are ignored.
class Signal {
 public:
  /// Samples `function` at the ends of `intervals` equal intervals of [0, end], and at
  /// `extra_times`.
  Signal(std::function<double(double)> function, double end, std::size_t intervals,
         const std::vector<double>& extra_times = {});

  /// Evaluates the function itself, not its samples. Returns NaN for a value that is not finite.
  double operator()(double time) const;

  /// Returns the largest magnitude among the samples.
  double peak() const;
  /// Returns half the difference between the largest and the smallest sample.
  double amplitude() const { return highest_ > lowest_ ? (highest_ - lowest_) / 2 : 0; }
  double scale = 1;

  /// Whether the samples equal a + b times those of `other` for some a and b, up to rounding.
  bool has_shape_of(const Signal& other) const;

  /// Returns the times of the function's jumps and kinks, each to within spacing().
  std::vector<double> breaks() const;
  double spacing() const { return end_ / static_cast<double>(intervals_); }

  /// Returns the time until which |df/dt| stays below rate * scale, or the end if it always does.
  double onset(double rate) const;
  /// Returns the time from which |df/dt| stays below rate * scale, or 0 if it always does.
  double settling_time(double rate) const;
  /// Returns the largest |u| of the response u' + decay u = f(t) - f(0) with u(0) = 0.
  double peak_response(double decay) const;

  /// An interval of time.
  struct Span {
    double begin;
    double end;
    double length() const { return end - begin; }
  };
  /// Returns the largest distance of f from its chord over the span, relative to `scale`.
  double deviation(Span span) const;
  /// Returns how far f leaves the range between its values at the span's ends, relative to `scale`.
  /// A pulse has an excursion, whereas a jump has only a deviation.
  double excursion(Span span) const;

  /// Returns spans along the run in which f is nearly linear. Each is as long as a deviation of
  /// `allowed` permits, but at least `shortest`. Each begins in the middle of the one before, so
  /// that no kink can hide between two. The span that would reach the end is left out.
  std::vector<Span> straight_spans(double allowed, double shortest) const;

 private:
  struct Sample {
    double time;
    double value;
  };
  double even_time(std::size_t i) const {
    return end_ * (static_cast<double>(i) / static_cast<double>(intervals_));
  }
  Sample sample(std::size_t i) const {
    return {times_.empty() ? even_time(i) : times_[i], values_[i]};
  }
  std::size_t first_sample_from(double time) const;

  /// Whether |df/dt| exceeds rate * scale between samples i - 1 and i.
  bool changes(std::size_t i, double rate) const;
  /// Returns the largest distance(sample) in the span, divided by `scale`.
  template <typename Distance>
  double largest_within(Span span, const Distance& distance) const;

  std::function<double(double)> function_;
  double end_;
  std::size_t intervals_;
  std::vector<double> times_;   ///< sorted; empty if all samples are equally spaced
  std::vector<double> values_;  ///< NaN where the function is not finite
  double lowest_ = HUGE_VAL;
  double highest_ = -HUGE_VAL;
};

}  // namespace efflux
