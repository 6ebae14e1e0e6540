#pragma once

#include <efflux/output/formats/stored_summary.h>
#include <efflux/simulation/setup/settings.h>

namespace efflux {

/// One of the three runs that an estimate compares, once it has ended.
struct ComparedRun {
  const Settings& settings;
  StoredSummary results;
};

/// The errors of one number, exact less ours.
struct ErrorParts {
  double step;
  double mesh;
  double total;
};

/// The errors of a quantity's last value, of its mean, or the largest of its history.
struct StatisticErrors {
  std::string statistic;  ///< last, mean or history
  double value;           ///< for the history, the one of the largest size
  ErrorParts errors;
  std::string refine;  ///< step, mesh, both, neither or unknown
};

/// All that is known of one quantity's errors.
struct QuantityErrors {
  std::string name;
  std::vector<StatisticErrors> statistics;  ///< the last value's come first
  std::string refine;                       ///< that of the statistic which tells most
};

/// Splits the errors of the quantities of `given` between the step and the mesh, by Richardson's
/// extrapolation. It reads their tables, and does not
/// communicate.
std::vector<QuantityErrors> step_and_mesh_errors(const ComparedRun& given,
                                                 const ComparedRun& finer_step,
                                                 const ComparedRun& finer_mesh);

}  // namespace efflux
