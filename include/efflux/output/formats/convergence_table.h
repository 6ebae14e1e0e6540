#pragma once

#include <efflux/output/formats/stored_summary.h>
#include <efflux/output/settings.h>
#include <efflux/state/ledger.h>

#include <array>
#include <cmath>

namespace efflux {

/// The quantities of each run of a study, and the limits that Richardson's extrapolation finds for
/// them. It needs no exact solution.
class ConvergenceTable {
 public:
  /// Changes below `solver_tolerance`, relative to the value, tell nothing.
  ConvergenceTable(const std::vector<QuantitySettings>& quantities, const OutputSettings& output,
                   double end_time, double solver_tolerance);

  /// `step` is NaN for a steady run.
  void add_run(double step, unsigned refinements, double h, const StoredSummary& results);

  /// So that a checkpoint carries the values of the finished runs.
  void save(Ledger& ledger) const;
  /// Warns of quantities that those runs did not measure as this input does.
  void restore(const Ledger& ledger, std::size_t n_runs);

  /// convergence.csv. Collective.
  void write(const std::filesystem::path& folder) const;

  std::string text() const;

 private:
  /// How finely a run resolved the flow.
  struct Sizes {
    double step;
    double refinements;
    double h;
  };

  /// The last value or the mean of one quantity, in each run.
  struct Series {
    std::string quantity;
    bool is_mean;
    std::string identity;  ///< all that a resumed study must keep for the values to compare
    std::vector<double> values{};
  };

  /// What a run and the two before it say of the limit.
  struct Trend {
    double change = NAN;
    double order = NAN;
    double error = NAN;  ///< the limit less this run's value
    std::string note;    ///< why there is no order
  };

  /// The sizes that the order of three runs is taken against, if they were refined in one way.
  std::optional<std::array<double, 3>> refined_sizes(std::size_t last_run) const;
  Trend trend(const Series& series, std::size_t run) const;
  std::string text(const Series& series) const;

  double solver_tolerance_;
  std::vector<Sizes> runs_;
  std::vector<Series> series_;
};

}  // namespace efflux
