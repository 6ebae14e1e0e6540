#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/measures/time_average.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace efflux {

void warn_if_averages_are_late(double from, double time) {
  if (from < time * (1 - 1e-12)) {
    log::warning("the checkpoint lacks averages from t = " + to_text(from) +
                 ", so those begin at t = " + to_text(time) + ".");
  }
}

TimeAverage::TimeAverage(Ledger& ledger, const std::string& key,
                         const std::vector<std::string>& names, double from)
    : from_(from),
      stored_from_(ledger.number("averages/" + key + "/from", NAN)),
      until_(ledger.number("averages/" + key + "/until", NAN)),
      span_(ledger.number("averages/" + key + "/span", NAN)) {
  for (const std::string& name : names) {
    const auto total = [&](const char* part) -> double& {
      return ledger.number(joined({"averages", key, name, part}, "/"), NAN);
    };
    quantities_.push_back({name, total("last"), total("mean"), total("squares")});
  }
}

void TimeAverage::begin(double time, const std::vector<double>& values) {
  if (stored_from_ == from_ && until_ == time) {
    return;
  }
  warn_if_averages_are_late(from_, time);
  stored_from_ = from_;
  until_ = time;
  span_ = 0;
  for (std::size_t i = 0; i < quantities_.size(); ++i) {
    quantities_[i].last = values.empty() ? NAN : values[i];
    quantities_[i].mean = quantities_[i].squares = 0;
  }
}

void TimeAverage::add(double time, const std::vector<double>& values) {
  const double step = time - std::exchange(until_, time);
  const double covered = std::min(step, time - from_);
  const bool counts = covered > 1e-9 * step;
  for (std::size_t i = 0; i < quantities_.size(); ++i) {
    const double last = std::exchange(quantities_[i].last, values[i]);
    if (counts) {
      const double change = std::isnan(last) ? 0 : values[i] - last;
      quantities_[i].add(values[i] - change * covered / step, covered / 2, span_ + covered / 2);
      quantities_[i].add(values[i], covered / 2, span_ + covered);
    }
  }
  span_ += counts ? covered : 0;
}

/// Welford's update: the mean square less the square of the mean would lose a small fluctuation.
void TimeAverage::Moments::add(double value, double weight, double total_weight) {
  const double deviation = value - mean;
  const double share = weight / total_weight;
  mean += share * deviation;
  squares += weight * (1 - share) * deviation * deviation;
}

double TimeAverage::rms(const Moments& moments) const {
  return std::sqrt(moments.squares / span_);
}

Summary TimeAverage::summary() const {
  Summary result;
  result.add("averaged_over", span_);
  for (const Moments& quantity : quantities_) {
    Summary moments;
    moments.add("mean", quantity.mean);
    moments.add("rms", rms(quantity));
    result.add(quantity.name, moments);
  }
  return result;
}

std::string TimeAverage::text(const std::string& name) const {
  const Moments& quantity = *std::find_if(quantities_.begin(), quantities_.end(),
                                          [&](const Moments& any) { return any.name == name; });
  return to_text(quantity.mean) + " (rms " + to_text(rms(quantity), 4) + ")";
}

}  // namespace efflux
