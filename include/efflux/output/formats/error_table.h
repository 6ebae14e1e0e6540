#pragma once

#include <efflux/problem/scalar.h>
#include <efflux/schemes/integrators/integrator.h>
#include <efflux/state/ledger.h>

#include <array>
#include <filesystem>
#include <vector>

namespace efflux {

/// The errors of each run of a study, and the rates between them.
class ErrorTable {
 public:
  /// The flow's norms, if it has an exact solution, and those of the scalars with these names.
  ErrorTable(bool has_flow, const std::vector<std::string>& scalars);
  template <int dim>
  explicit ErrorTable(const Problem<dim>& problem)
      : ErrorTable(problem.exact.has_value(), exact_scalars(scalars_of(problem))) {}

  /// Each is also a key "errors/<name>" in the ledger of a run.
  std::vector<std::string> norm_names() const;
  bool is_needed() const { return !norms_.empty(); }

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
  /// The step, h, the flow's four norms, a Lifted, and two norms for each scalar. NaN is unknown.
  using Row = std::vector<double>;
  static constexpr unsigned lifting_column = 6;
  struct Norm {
    std::string name;
    std::string latex;
    unsigned column;
  };
  static std::vector<std::string> exact_scalars(const std::vector<Scalar>& scalars);

  bool tells_lifting() const { return !rows_.empty() && !std::isnan(rows_.back()[lifting_column]); }

  /// Against the step if that has changed since the row before, or else against h. May be NaN.
  double rate(std::size_t row, unsigned column) const;
  std::string csv() const;
  std::string latex() const;
  std::vector<std::string> readable_cells(std::size_t row) const;

  std::vector<Norm> norms_;
  unsigned n_columns_ = lifting_column + 1;
  std::vector<Row> rows_;
};

}  // namespace efflux
