#pragma once

#include <string>
#include <vector>

// One line of a table's file, trimmed and with plain spaces, so that a tab is a space here.
namespace efflux {

/// A line that is neither empty nor a comment.
struct TableLine {
  std::string text;
  unsigned number = 0;
};
using TableLines = std::vector<TableLine>;

/// Without its comment, and empty if only separators are left.
std::string table_line_content(const std::string& line);

/// The separator that this line suggests: ';', '|', ',' or ' '.
char evident_separator(const std::string& line);

/// Trimmed and unquoted, without the empty ones at the end. A run of spaces separates once.
std::vector<std::string> table_cells(const std::string& line, char separator);

/// Takes decimal commas and Fortran's exponents. An InputError holds only the cause.
double parse_cell(const std::string& cell);

/// Whether it is a number, or was meant as one: "1.5x", "NaN" and "#DIV/0!" are.
bool resembles_number(const std::string& cell);

/// Whether the comma could also mark thousands, as in "1,250" but not in "0,250" or "1,25".
bool may_mark_thousands(const std::string& cell);

}  // namespace efflux
