#pragma once

#include <efflux/base/file.h>
#include <efflux/state/ledger.h>

#include <list>
#include <optional>
#include <vector>

namespace efflux {

/// A number as the CSV and JSON files hold it.
std::string csv_number(double value);

/// The same, but empty if it is not finite.
std::string number_or_blank(double value);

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

  /// Leaves out newer columns until the header is `found`. False if it never is.
  bool fit_to(const std::string& found);

  std::string name_;
  std::string header_;
  std::size_t n_newer_ = 0;
  std::size_t n_left_out_ = 0;  ///< of those
  std::string pending_;
  std::optional<File> file_;
  bool has_writer_ = false;
};

/// The growing tables of one run. The root rank writes them; the calls are collective.
class Tables {
 public:
  explicit Tables(Ledger& ledger) : ledger_(ledger) {}

  /// `newer_columns` follow the header. A table that a resumed run finds without them stays so.
  Table& add(const std::string& name, const std::string& header,
             const std::vector<std::string>& newer_columns = {});

  /// Before the observers are built anew. `add` then gives each the table that it had.
  void release();
  std::vector<std::string> file_names() const;

  /// Each table goes on from the length that the ledger holds, or starts anew.
  void open(const std::filesystem::path& directory);

  /// If `durable`, the rows are on disk afterwards.
  void flush(bool durable = false);

  /// Flushes, and takes no more rows.
  void close();

 private:
  Ledger& ledger_;
  std::list<Table> tables_;
};

}  // namespace efflux
