#pragma once

#include <cmath>
#include <functional>
#include <vector>

namespace efflux {

/// A function of time, sampled over a whole run to learn what it asks of the steps. Differences in
/// its values count relative to `scale`. Values that are not finite are passed over.
class Signal {
 public:
  /// Samples it at `intervals` equal distances from 0 to `end`, and at the `extra_times`.
  Signal(std::function<double(double)> function, double end, std::size_t intervals,
         const std::vector<double>& extra_times = {});

  double operator()(double time) const;

  /// The largest magnitude, and half the distance between the extremes.
  double peak() const;
  double amplitude() const { return highest_ > lowest_ ? (highest_ - lowest_) / 2 : 0; }
  double scale = 1;

  /// Whether its samples are a + b times the other's, to rounding.
  bool has_shape_of(const Signal& other) const;

  /// The times of its jumps and kinks, each to within `spacing`.
  std::vector<double> breaks() const;
  double spacing() const { return end_ / static_cast<double>(intervals_); }

  /// The times before which, and from which, it changes by less than `rate` in unit time.
  double onset(double rate) const;
  double settling_time(double rate) const;
  /// The largest |u|, if u' + decay u is its change since time 0.
  double peak_response(double decay) const;

  struct Span {
    double begin;
    double end;
    double length() const { return end - begin; }
  };
  /// How far it strays within the span from the chord between the ends, and beyond the values at
  /// the ends. A jump has the first, and a pulse has both.
  double deviation(Span span) const;
  double excursion(Span span) const;

  /// Spans that cover the run, each as long as that deviation allows but at least `shortest`.
  /// Each begins in the middle of the last, so that no kink can hide between two.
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

  /// From the sample before this one.
  bool changes(std::size_t i, double rate) const;
  /// The largest distance(sample) in the span, over the scale.
  template <typename Distance>
  double largest_within(Span span, const Distance& distance) const;

  std::function<double(double)> function_;
  double end_;
  std::size_t intervals_;
  std::vector<double> times_;   ///< in order; empty if there are only the even ones
  std::vector<double> values_;  ///< NaN where it is not finite
  double lowest_ = HUGE_VAL;
  double highest_ = -HUGE_VAL;
};

}  // namespace efflux
