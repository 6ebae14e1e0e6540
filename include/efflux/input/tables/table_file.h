#pragma once

#include <string>
#include <vector>

#include <efflux/base/error.h>

namespace efflux {

struct TableRow {
  double time = 0;
  double value = 0;
  /// In the file, counted from 1.
  unsigned line = 0;
};

/// The column that was asked for is not one of the file's columns of values.
struct WrongColumn : InputError {
  using InputError::InputError;
};

/// A table as people and instruments save it: doc/input.md lists the forms. `column` has the
/// values, by name or number; without it, the file must have two columns. The rows have finite
/// numbers, and times that increase but for jumps, where two rows share one. There are at least two
/// times. Errors are InputErrors that read "file:line: cause".
std::vector<TableRow> parse_table_rows(const std::string& bytes, const std::string& file,
                                       const std::string& column = "");

/// Throws InputError with "file:line: cause".
[[noreturn]] void reject_table_line(const std::string& file, unsigned line,
                                    const std::string& cause);

}  // namespace efflux
