#pragma once

#include <string>
#include <vector>

// These functions take one line of a table's file apart. The line must be trimmed and have plain
// spaces, so a tab has become a space.
namespace efflux {

/// A line that is neither empty nor a comment.
struct TableLine {
  std::string text;
  unsigned number = 0;
};
using TableLines = std::vector<TableLine>;

/// Returns the line without its comment. The result is empty if only separators are left.
std::string table_line_content(const std::string& line);

/// Returns the separator that this line suggests: ';', '|', ',' or ' '.
char evident_separator(const std::string& line);

/// Splits a line into trimmed and unquoted cells, and drops the empty ones at the end. A run of
/// spaces counts as one separator.
std::vector<std::string> table_cells(const std::string& line, char separator);

/// Parses a number, which may have a decimal comma or Fortran's exponent D. An InputError holds
/// only the cause.
double parse_cell(const std::string& cell);

/// Whether a cell is a number or was meant as one, as "1.5x", "NaN" and "#DIV/0!" were.
bool resembles_number(const std::string& cell);

/// Whether the comma could also mark thousands, as in "1,250" but not in "0,250" or "1,25".
bool may_mark_thousands(const std::string& cell);

}  // namespace efflux
