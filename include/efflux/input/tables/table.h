#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <efflux/input/parameters.h>
#include <efflux/input/tables/table_file.h>

namespace efflux {

/// One `subsection Table NAME`.
struct TableSettings {
  Section section;
  std::filesystem::path file = section.path(
      "File", "Rows of a time and a value. Any formula may then call the table as NAME(t).");
  std::string column = section.text(
      "Column", "",
      "In a file of more than two columns, the one with the values: its name in the header, or its "
      "number. The time is the column named time or t, or else the first.");
  bool periodic = section.flag("Periodic", "false",
                               "Repeat the table. Otherwise a time outside it is an error.");
  double period = section.number(
      "Period", "0",
      "For a periodic table whose rows stop short of the period. 0 takes the last time minus the "
      "first.",
      non_negative);
};

/// A function through the rows of a file. It is smooth, but jumps where two rows share a time.
class DataTable {
 public:
  /// `rows` are as parse_table_rows returns them for `file`. A `period` of 0 is their span.
  DataTable(std::string name, std::string file, std::vector<TableRow> rows, bool periodic = false,
            double period = 0);

  /// Outside a table that is not periodic, this is the value at the nearer end. At a jump it is
  /// the earlier value, since a step that ends there lies wholly before it.
  double value(double time) const;

  /// The same, and remembers the first time that the table does not cover. It cannot throw, since
  /// one rank alone may meet such a time.
  double operator()(double time) const;

  /// Allows for rounding. NaN passes, since its value is NaN and the fault lies elsewhere.
  bool covers(double time) const;

  /// Throws InputError, with the file and the line of the nearer end, unless `time` is covered.
  void require_covered(double time) const;

  bool is_periodic() const { return period_ > 0; }
  /// 0 unless periodic.
  double period() const { return period_; }

  /// The times of the rows from 0 to `end`, and those halfway between: no pulse can miss them all.
  /// A periodic table gives as many repeats as are cheap.
  std::vector<double> telling_times(double end) const;

  /// Empty unless the ends of a periodic table are far apart.
  const std::string& warning() const { return warning_; }

  std::optional<double> first_miss() const { return first_miss_; }
  void forget_miss() const { first_miss_.reset(); }

 private:
  /// Makes the rows end one period after the first, and on its value unless the table jumps.
  void close_period(std::vector<TableRow>& rows);

  std::string name_;
  std::string file_;
  TableRow first_;
  TableRow last_;
  double period_ = 0;
  bool has_jumps_ = false;
  std::string warning_;
  std::function<double(double)> curve_;
  std::vector<double> times_;
  mutable std::optional<double> first_miss_;
};

using DataTables = std::map<std::string, std::shared_ptr<const DataTable>>;

/// Reads every `subsection Table NAME` and its file, on this rank alone, and logs the warnings.
DataTables read_tables(const Parameters& parameters);

/// Throws InputError if this rank has asked a table for a time that it does not cover.
void require_in_range(const DataTables& tables);

void forget_misses(const DataTables& tables);

/// Whether any table is not periodic.
bool can_miss(const DataTables& tables);

}  // namespace efflux
