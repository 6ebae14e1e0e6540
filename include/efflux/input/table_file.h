#pragma once

#include <string>
#include <vector>

namespace efflux {

struct TableRow {
  double time = 0;
  double value = 0;
  /// In the file, counted from 1.
  unsigned line = 0;
};

/// Two columns as people save them: doc/input.md lists the forms. There are at least two rows,
/// with finite numbers and increasing times. Errors are InputErrors that read "file:line: cause".
std::vector<TableRow> parse_table_rows(const std::string& bytes, const std::string& file);

/// Throws InputError with "file:line: cause".
[[noreturn]] void reject_table_line(const std::string& file, unsigned line,
                                    const std::string& cause);

}  // namespace efflux
