#pragma once

#include <efflux/schemes/integrators/integrator.h>
#include <efflux/state/ledger.h>

#include <array>
#include <filesystem>
#include <vector>

namespace efflux {

/// The errors of each run of a study, and the rates between them.
class ErrorTable {
 public:
  /// Each is also a key "errors/<name>" in the ledger of a run.
  static inline const std::array<std::string, 4> norm_names{"u_linf_l2", "u_l2_h1", "p_l2_l2",
                                                            "p_linf_l2"};

  void add_run(double step, double h, std::optional<Lifted> lifted, Ledger& of_run);

  /// Whether the last run is known to have lifted otherwise.
  bool differs_from_last(Lifted lifted) const;

  /// So that a checkpoint carries the rows of the finished runs.
  void save(Ledger& ledger) const;
  void restore(const Ledger& ledger);

  /// errors.csv, errors.txt and errors.tex. Collective.
  void write(const std::filesystem::path& folder) const;

  std::string text() const;

 private:
  using Row = std::array<double, 7>;  ///< the step, h, the norms, and a Lifted or NaN

  bool tells_lifting() const { return !rows_.empty() && !std::isnan(rows_.back().back()); }

  /// Against the step if that has changed since the row before, or else against h. May be NaN.
  double rate(std::size_t row, unsigned norm) const;
  std::string csv() const;
  std::string latex() const;
  std::vector<std::string> readable_cells(std::size_t row) const;

  std::vector<Row> rows_;
};

}  // namespace efflux
