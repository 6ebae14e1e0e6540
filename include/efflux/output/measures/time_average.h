#pragma once

#include <efflux/output/formats/summary.h>
#include <efflux/state/ledger.h>

namespace efflux {

/// For a run that resumes at `time` without the averages that should have begun at `from`.
void warn_if_averages_are_late(double from, double time);

/// The means in time of a few named quantities from some time on, and the rms of their
/// fluctuations about those means. Both are by the trapezoidal rule.
class TimeAverage {
 public:
  /// `key` tells what is measured, so that a resumed run goes on only with the same.
  TimeAverage(Ledger& ledger, const std::string& key, const std::vector<std::string>& names,
              double from);

  /// Before a run's first step. Without `values`, that step has its last ones throughout.
  void begin(double time, const std::vector<double>& values = {});

  /// After each step.
  void add(double time, const std::vector<double>& values);

  /// The time that they cover.
  double span() const { return span_; }

  /// "averaged_over", and each quantity's "mean" and "rms".
  Summary summary() const;

  /// "1.5 (rms 0.2)", for the log.
  std::string text(const std::string& name) const;

 private:
  /// The running moments of one quantity.
  struct Moments {
    std::string name;
    double& last;
    double& mean;
    double& squares;  ///< the weighted sum of the squared deviations

    void add(double value, double weight, double total_weight);
  };

  double rms(const Moments& moments) const;

  double from_;
  double& stored_from_;  ///< for which the totals hold
  double& until_;
  double& span_;
  std::vector<Moments> quantities_;
};

}  // namespace efflux
