#include <efflux/input/formulas/signal.h>

#include <algorithm>
#include <cmath>

namespace efflux {

Signal::Signal(std::function<double(double)> function, double end, std::size_t intervals,
               const std::vector<double>& extra_times)
    : function_(std::move(function)), end_(end), intervals_(intervals), times_(extra_times) {
  for (std::size_t i = 0; i <= intervals && !extra_times.empty(); ++i) {
    times_.push_back(even_time(i));
  }
  std::sort(times_.begin(), times_.end());
  values_.resize(intervals + 1 + extra_times.size());
  for (std::size_t i = 0; i < values_.size(); ++i) {
    values_[i] = (*this)(sample(i).time);
    lowest_ = std::min(lowest_, values_[i]);
    highest_ = std::max(highest_, values_[i]);
  }
}

std::size_t Signal::first_sample_from(double time) const {
  return times_.empty() ? static_cast<std::size_t>(std::ceil(time / spacing()))
                        : std::lower_bound(times_.begin(), times_.end(), time) - times_.begin();
}

double Signal::operator()(double time) const {
  const double value = function_(time);
  return std::isfinite(value) ? value : NAN;
}

double Signal::peak() const {
  return std::max({highest_, -lowest_, 0.0});
}

bool Signal::has_shape_of(const Signal& other) const {
  const auto matches = [&](double sign) {
    const double factor = sign * amplitude() / other.amplitude();
    const double offset = (highest_ + lowest_ - factor * (other.highest_ + other.lowest_)) / 2;
    return std::equal(values_.begin(), values_.end(), other.values_.begin(), other.values_.end(),
                      [&](double ours, double theirs) {
                        return !(std::abs(ours - offset - factor * theirs) > 1e-12 * peak());
                      });
  };
  return matches(1) || matches(-1);
}

/// Neighbouring second differences of a smooth function are similar. At a jump or a kink, one is
/// much larger than those nearby.
std::vector<double> Signal::breaks() const {
  const auto n = static_cast<std::ptrdiff_t>(intervals_) + 1;
  const auto value = [this](std::size_t i) {
    return values_[times_.empty() ? i : first_sample_from(even_time(i))];
  };
  const auto bend = [&](std::ptrdiff_t i) {
    return i < 1 || i > n - 2 ? 0 : std::abs(value(i - 1) - 2 * value(i) + value(i + 1));
  };
  std::vector<double> times;
  for (std::ptrdiff_t i = 1; i < n - 1; ++i) {
    if (bend(i) > 1e-7 * scale && bend(i) > 8 * std::max(bend(i - 2), bend(i + 2)) &&
        bend(i) > bend(i - 1) && bend(i) >= bend(i + 1)) {
      times.push_back(static_cast<double>(i) * spacing());
    }
  }
  return times;
}

bool Signal::changes(std::size_t i, double rate) const {
  const Sample earlier = sample(i - 1);
  const Sample later = sample(i);
  const double rounding = 1e-14 * peak();
  return std::abs(later.value - earlier.value) >
         rate * scale * (later.time - earlier.time) + rounding;
}

double Signal::onset(double rate) const {
  for (std::size_t i = 1; i < values_.size(); ++i) {
    if (changes(i, rate)) {
      return sample(i - 1).time;
    }
  }
  return end_;
}

double Signal::settling_time(double rate) const {
  for (std::size_t i = values_.size(); i > 1; --i) {
    if (changes(i - 1, rate)) {
      return sample(i - 1).time;
    }
  }
  return 0;
}

double Signal::peak_response(double decay) const {
  double response = 0;
  double largest = 0;
  for (std::size_t i = 2; i < values_.size(); ++i) {
    const double step = sample(i).time - sample(i - 1).time;
    const double change = values_[i] - values_[std::isnan(values_[0]) ? 1 : 0];
    response = (response + (std::isnan(change) ? 0 : step * change)) / (1 + step * decay);
    largest = std::max(largest, std::abs(response));
  }
  return largest;
}

template <typename Distance>
double Signal::largest_within(Span span, const Distance& distance) const {
  double largest = 0;
  unsigned count = 0;
  for (std::size_t i = first_sample_from(span.begin);
       i < values_.size() && sample(i).time < span.end; ++i, ++count) {
    largest = std::max(largest, distance(sample(i)));
  }
  if (count < 4) {
    for (const double share : {0.25, 0.5, 0.75}) {
      const double time = span.begin + share * span.length();
      largest = std::max(largest, distance(Sample{time, (*this)(time)}));
    }
  }
  return largest / scale;
}

double Signal::deviation(Span span) const {
  const double first = (*this)(span.begin);
  const double slope = ((*this)(span.end) - first) / span.length();
  return largest_within(span, [&](const Sample& at) {
    return std::abs(at.value - first - slope * (at.time - span.begin));
  });
}

double Signal::excursion(Span span) const {
  const double first = (*this)(span.begin);
  const double last = (*this)(span.end);
  return largest_within(span, [&](const Sample& at) {
    return std::abs(at.value - (first + last) / 2) - std::abs(last - first) / 2;
  });
}

std::vector<Signal::Span> Signal::straight_spans(double allowed, double shortest) const {
  std::vector<Span> spans;
  double guess = spacing();
  for (double begin = 0;; begin += guess / 2) {
    const auto fits = [&](double length) {
      return deviation({begin, std::min(begin + length, end_)}) <= allowed;
    };
    double length = guess;
    while (length > shortest && !fits(length)) {
      length /= 2;
    }
    for (const double growth : {2.0, 1.2, 1.03}) {
      while (begin + length < end_ && fits(growth * length)) {
        length *= growth;
      }
    }
    guess = std::max(length, shortest);
    if (begin + guess >= end_) {
      return spans;  // the end of the run, not the data, would limit this span
    }
    spans.push_back({begin, begin + guess});
  }
}

}  // namespace efflux
