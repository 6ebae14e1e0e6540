#pragma once

#include <optional>
#include <string>
#include <vector>

#include <efflux/input/tables/table_cells.h>

namespace efflux {

/// Picks the time and one column of values from a table that may have many columns. The time is the
/// column that a header names "time" or "t", or else the first.
class TableColumns {
 public:
  /// Finds the two columns. `rows` are the data lines of the file's `bytes`, and must not be empty.
  /// `column` is a number from 1, or a name in a header above the rows. Throws WrongColumn.
  TableColumns(const std::string& bytes, const std::string& file, const TableLines& rows,
               char separator, const std::string& column);

  /// Returns a row's time and value as text. If its columns do not line up with the first row's, it
  /// throws an InputError that holds only the cause.
  std::vector<std::string> time_and_value(const TableLine& row) const;

 private:
  using Cells = std::vector<std::string>;
  struct Header {
    Cells names;
    unsigned line;
  };

  std::string text_of(const TableLine& row) const;
  /// Splits a line into cells, without the empty columns on the left.
  Cells cells_of(const std::string& text) const;
  /// Returns the column names in a line, or nothing unless it has a name for each column.
  std::optional<Cells> names_in(const std::string& line) const;
  /// Returns the lines above the rows that could be the header, the nearest first.
  std::vector<Header> headers() const;
  std::size_t index_of(const std::string& column) const;
  std::size_t find_time() const;
  [[noreturn]] void reject(unsigned line, const std::string& cause) const;

  std::string file_;
  std::vector<std::string> lines_;  ///< all of the file's, with their tabs marked
  char separator_;
  std::size_t margin_ = 0;  ///< empty columns on the left
  TableLine first_row_;
  Cells first_cells_;
  std::size_t time_index_ = 0;
  std::size_t value_index_ = 0;
};

}  // namespace efflux
