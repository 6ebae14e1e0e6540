#pragma once

#include <efflux/output/formats/stored_summary.h>
#include <efflux/simulation/setup/settings.h>

#include <optional>

namespace efflux {

/// One run of a sweep, and what its summary.json says.
struct SweepPoint {
  std::string value;
  std::filesystem::path folder;
  bool is_solved = false;
  std::string failure{};  ///< why not, unless it was stopped

  std::vector<double> quantities{};
  std::vector<double> errors{};  ///< of Adapt/Goals
  double newton_steps = 0;
  bool is_unstable = false;
  double growth_rate = NAN;
  double angular_frequency = NAN;

  /// Fills the rest from a run that has ended.
  void take_results(const Settings& settings, const StoredSummary& results);
  /// The value, if it is a plain number.
  std::optional<double> number() const;
};

/// The text of sweep.csv.
std::string sweep_table(const Settings& settings, const std::vector<SweepPoint>& points);

}  // namespace efflux
