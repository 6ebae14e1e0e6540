#pragma once

#include <efflux/output/ledger.h>
#include <efflux/output/summary.h>

namespace efflux {

/// What the summary says of one boundary's drag and lift, gathered in constant memory.
/// A period runs from one maximum of the lift to the next.
class ForceStatistics {
 public:
  ForceStatistics(Ledger& ledger, const std::string& boundary)
      : ledger_(ledger), prefix_("forces/" + boundary + "/") {}

  /// `magnitude` is that of the whole force, as a coefficient.
  void add(double time, double drag, double lift, double magnitude);

  /// The Strouhal number is `time_scale` over the period.
  Summary summary(double time_scale) const;

 private:
  double& at(const std::string& name) const;
  void end_period(double peak_time);

  Ledger& ledger_;
  std::string prefix_;
};

}  // namespace efflux
