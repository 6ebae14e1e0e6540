#pragma once

#include <efflux/output/formats/summary.h>
#include <efflux/state/ledger.h>

#include <cmath>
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
  /// Declares a total, which is NaN until it is known.
  double& total(const std::string& name) const { return ledger_.number(prefix_ + name, NAN); }

  /// What is known of the drag or of the lift.
  struct Coefficient {
    Coefficient(const ForceStatistics& owner, const std::string& name);
    void add(double time, double value);
    void end_period();

    double& last;
    double& max;
    double& max_time;
    // The extremes in the period that is under way, and in the last whole one.
    double& open_min;
    double& open_max;
    double& closed_min;
    double& closed_max;
  };

  void end_period(double peak_time, double peak);

  /// Whether the flow makes the lift swing, up to now.
  bool oscillates() const;
  bool has_settled() const;
  // These two are relative, from the period before to the last.
  double period_change() const { return period_ / older_period_ - 1; }
  double swing_change() const { return swing_ / older_swing_ - 1; }

  Ledger& ledger_;
  std::string prefix_;
  Coefficient drag_{*this, "drag"};
  Coefficient lift_{*this, "lift"};
  double& time_ = total("time");
  double& older_time_ = total("older_time");
  double& older_lift_ = total("older_lift");
  double& magnitude_ = total("magnitude");
  double& trough_ = total("trough");
  double& peak_time_ = total("peak_time");
  double& period_ = total("period");
  double& older_period_ = total("older_period");
  double& swing_ = total("swing");
  double& older_swing_ = total("older_swing");
  double& older_swing_change_ = total("older_swing_change");
};

}  // namespace efflux
