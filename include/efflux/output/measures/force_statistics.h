#pragma once

#include <efflux/output/formats/summary.h>
#include <efflux/state/ledger.h>

#include <optional>

namespace efflux {

/// What the summary says of one boundary's drag and lift, gathered in constant memory.
/// A period runs from one maximum of the lift to the next, and its swing from the minimum
/// within it to the maximum that ends it.
class ForceStatistics {
 public:
  ForceStatistics(Ledger& ledger, const std::string& boundary)
      : ledger_(ledger), prefix_("forces/" + boundary + "/") {}

  /// `magnitude` is that of the whole force, as a coefficient.
  void add(double time, double drag, double lift, double magnitude);

  /// The Strouhal number is `time_scale` over the period, once that and the swing have settled.
  Summary summary(double time_scale) const;

  /// The last drag and lift and the Strouhal number, for the log.
  std::string text(double time_scale) const;

  /// If the lift oscillates and is still on its way to its final swing or period: the relative
  /// change of the swing in the last period.
  std::optional<double> unsettled_growth() const;

 private:
  double& at(const std::string& name) const;
  void end_period(double peak_time, double peak);

  /// Whether the flow makes the lift swing, up to now.
  bool oscillates() const;
  bool has_settled() const;
  /// Relative, from the period before to the last.
  double change_of(const std::string& name) const;

  Ledger& ledger_;
  std::string prefix_;
};

}  // namespace efflux
