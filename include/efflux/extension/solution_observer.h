// Public API.
#pragma once

#include <efflux/extension/context.h>
#include <efflux/extension/solution.h>

#include <map>

namespace efflux {

/// What the constructor of a SolutionObserver gets.
template <int dim>
struct ObserverContext : PartContext<dim> {
  /// Adds a row, with a number for each column. Efflux puts the time before them.
  using RowWriter = std::function<void(const std::vector<double>& values)>;

  /// Adds NAME.csv to the output directory. A resumed run goes on with it, as with the other
  /// tables.
  std::function<RowWriter(const std::string& name, const std::vector<std::string>& columns)>
      add_table;

  /// A number that begins as 0, and that checkpoints carry. Keep running totals in these.
  std::function<double&(const std::string& name)> total;
};

/// Measures something of the flow as a run goes on. Register one with Registry::add_observer.
/// Its functions are called on all ranks together.
template <int dim>
class SolutionObserver {
 public:
  virtual ~SolutionObserver() = default;

  virtual void after_step(const Solution<dim>& /*solution*/) {}

  /// At the end of a run. summary.json gets these under "observed".
  virtual std::map<std::string, double> results(const Solution<dim>& /*solution*/) { return {}; }
};

}  // namespace efflux
