#pragma once

#include <optional>
#include <string>
#include <vector>

#include <efflux/input/tables/table_cells.h>

namespace efflux {

/// Picks the time and one column of values from a table that may have many. The time is the column
/// that a header calls so, or else the first.
class TableColumns {
 public:
  /// `rows`, of which there is at least one, are from the file's `bytes`. `column` is a number, or
  /// a name from a line above them. Throws WrongColumn.
  TableColumns(const std::string& bytes, const std::string& file, const TableLines& rows,
               char separator, const std::string& column);

  /// An InputError holds only the cause.
  std::vector<std::string> time_and_value(const TableLine& row) const;

 private:
  using Cells = std::vector<std::string>;
  struct Header {
    Cells names;
    unsigned line;
  };

  std::string text_of(const TableLine& row) const;
  /// Without the margin.
  Cells cells_of(const std::string& text) const;
  /// None unless the line has a name for each column.
  std::optional<Cells> names_in(const std::string& line) const;
  /// The nearest to the rows first.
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
