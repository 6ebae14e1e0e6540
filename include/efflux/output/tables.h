#pragma once

#include <efflux/output/file.h>
#include <efflux/output/memory.h>

#include <list>
#include <optional>
#include <vector>

namespace efflux {

/// A number as the CSV and JSON files hold it.
std::string csv_number(double value);

/// Text that neither a CSV reader nor a spreadsheet takes for anything else.
std::string csv_text(const std::string& text);

/// A CSV file that grows by whole rows.
class Table {
 public:
  /// A row is a time, perhaps a label, and numbers.
  void add_row(double time, const std::vector<double>& values);
  void add_row(double time, const std::string& label, const std::vector<double>& values);

 private:
  friend class Tables;
  std::string name_;
  std::string header_;
  std::string pending_;
  std::optional<File> file_;
};

/// The growing tables of one run. The root rank writes them; the calls are collective.
class Tables {
 public:
  explicit Tables(Memory& memory) : memory_(memory) {}

  Table& add(const std::string& name, const std::string& header);

  /// Each table goes on from the length that the memory holds, or starts anew.
  void open(const std::filesystem::path& directory);

  /// If `durable`, the rows are on disk afterwards.
  void flush(bool durable = false);

 private:
  Memory& memory_;
  std::list<Table> tables_;
};

}  // namespace efflux
