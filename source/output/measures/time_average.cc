#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/measures/time_average.h>

#include <cmath>
#include <utility>

namespace efflux {

void warn_if_averages_are_late(double from, double time) {
  if (from < time * (1 - 1e-12)) {
    log::warning("the checkpoint lacks averages from t = " + to_text(from) +
                 ", so those begin at t = " + to_text(time) + ".");
  }
}

TimeAverage::TimeAverage(Ledger& ledger, const std::string& key, std::vector<std::string> names,
                         double from)
    : ledger_(ledger), prefix_("averages/" + key + "/"), names_(std::move(names)), from_(from) {}

double& TimeAverage::at(const std::string& name) const {
  return ledger_.number(prefix_ + name, NAN);
}

void TimeAverage::begin(double time, const std::vector<double>& values) {
  if (at("from") == from_ && at("until") == time) {
    return;
  }
  warn_if_averages_are_late(from_, time);
  at("from") = from_;
  at("until") = time;
  at("span") = 0;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    at(names_[i] + "/last") = values.empty() ? NAN : values[i];
    at(names_[i] + "/mean") = at(names_[i] + "/squares") = 0;
  }
}

void TimeAverage::add(double time, const std::vector<double>& values) {
  const double step = time - std::exchange(at("until"), time);
  const double covered = std::min(step, time - from_);
  const bool counts = covered > 1e-9 * step;
  for (std::size_t i = 0; i < names_.size(); ++i) {
    const double last = std::exchange(at(names_[i] + "/last"), values[i]);
    if (counts) {
      const double change = std::isnan(last) ? 0 : values[i] - last;
      take(names_[i], values[i] - change * covered / step, covered / 2, span() + covered / 2);
      take(names_[i], values[i], covered / 2, span() + covered);
    }
  }
  at("span") += counts ? covered : 0;
}

/// Welford's update: the mean square less the square of the mean would lose a small fluctuation.
void TimeAverage::take(const std::string& name, double value, double weight, double total_weight) {
  double& mean = at(name + "/mean");
  const double deviation = value - mean;
  const double share = weight / total_weight;
  mean += share * deviation;
  at(name + "/squares") += weight * (1 - share) * deviation * deviation;
}

double TimeAverage::rms(const std::string& name) const {
  return std::sqrt(at(name + "/squares") / span());
}

Summary TimeAverage::summary() const {
  Summary result;
  result.add("averaged_over", span());
  for (const std::string& name : names_) {
    Summary moments;
    moments.add("mean", at(name + "/mean"));
    moments.add("rms", rms(name));
    result.add(name, moments);
  }
  return result;
}

std::string TimeAverage::text(const std::string& name) const {
  return to_text(at(name + "/mean")) + " (rms " + to_text(rms(name), 4) + ")";
}

}  // namespace efflux
