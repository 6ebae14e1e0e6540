#pragma once

#include <efflux/output/measures/time_average.h>
#include <efflux/output/settings.h>

namespace efflux {

/// The time averages of a table's columns, for each of its boundaries or probes. It does nothing
/// unless Output/Average from is set.
class TableAverages {
 public:
  /// `name` is the summary's key.
  TableAverages(const OutputSettings& settings, Ledger& ledger, std::string name,
                std::vector<std::string> columns);

  /// Rows count in the order of these calls. `identity` tells a resumed run which row is the same.
  void add_label(const std::string& label, const std::string& identity);

  using Rows = std::vector<std::vector<double>>;
  /// As TimeAverage's, for every row.
  void begin(double time, const Rows& rows = {});
  void add(double time, const Rows& rows);

  /// Adds all columns to the summary, and prints those that are `shown`.
  void finish(Summary& summary, const std::string& label_prefix,
              const std::vector<std::string>& shown) const;

 private:
  const OutputSettings& settings_;
  Ledger& ledger_;
  std::string name_;
  std::vector<std::string> columns_;
  std::vector<std::string> labels_;
  std::vector<TimeAverage> averages_;
};

}  // namespace efflux
