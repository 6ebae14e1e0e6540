#include <efflux/input/tables/table_file.h>

#include <algorithm>
#include <map>
#include <optional>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/prm_syntax.h>
#include <efflux/input/syntax/typography.h>
#include <efflux/input/tables/table_cells.h>
#include <efflux/input/tables/table_columns.h>

namespace efflux {
namespace {

/// Splits a line by the separator that it suggests itself, and drops the empty cells.
std::vector<std::string> filled_cells(const TableLine& line) {
  std::vector<std::string> cells = table_cells(line.text, evident_separator(line.text));
  cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
  return cells;
}

bool resembles_row(const TableLine& line) {
  std::vector<std::string> cells = filled_cells(line);
  cells.resize(std::min<std::size_t>(cells.size(), 2));
  return std::all_of(cells.begin(), cells.end(), resembles_number);
}

/// Neither "0 x" nor "x 0" is a header, since each could be a damaged first row.
bool is_table_header(const TableLine& line) {
  const std::vector<std::string> cells = filled_cells(line);
  const bool is_sentence = cells.size() > 2 && evident_separator(line.text) == ' ';
  const bool has_value = cells.size() > 1 && resembles_number(cells[1]) && !is_sentence;
  return !cells.empty() && !resembles_number(cells[0]) && !has_value;
}

/// Drops the header and all lines above it, which count as a title whatever they hold.
TableLines below_header(TableLines lines) {
  auto first = std::find_if(lines.begin(), lines.end(), resembles_row);
  while (first != lines.begin() && !is_table_header(*(first - 1))) {
    --first;
  }
  lines.erase(lines.begin(), first);
  return lines;
}

/// Returns the first number of a line that could count the rows, which is one that holds only one
/// or two whole numbers. Returns 0 for any other line.
std::size_t leading_count(const TableLine& line) {
  const std::vector<std::string> cells = filled_cells(line);
  const auto is_count = [](const std::string& cell) {
    return cell.size() < 10 && cell.find_first_not_of("0123456789") == std::string::npos;
  };
  if (cells.empty() || cells.size() > 2 || !std::all_of(cells.begin(), cells.end(), is_count)) {
    return 0;
  }
  return std::stoul(cells[0]);
}

std::string separator_in_words(char separator) {
  return separator == ' ' ? "spaces or tabs" : in_quotes(std::string(1, separator));
}

/// Spreadsheets keep the empty columns to the left of a table.
std::size_t leading_empty_cells(const std::vector<std::string>& cells) {
  const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
  const std::size_t empty = std::find_if(cells.begin(), cells.end(), is_filled) - cells.begin();
  return cells.size() >= empty + 2 ? empty : 0;
}

std::vector<std::string> cells_beside(std::size_t margin, const TableLine& line, char separator) {
  std::vector<std::string> cells = table_cells(line.text, separator);
  if (leading_empty_cells(cells) == margin) {
    cells.erase(cells.begin(), cells.begin() + margin);
  }
  return cells;
}

/// After a mere space, text could be the rest of the value, as in "5 e-3" or "5 %".
bool ends_in_notes(const std::vector<std::string>& cells, char separator) {
  return separator != ' ' && cells.size() > 2 &&
         std::none_of(cells.begin() + 2, cells.end(), resembles_number);
}

TableRow row_from_cells(const std::vector<std::string>& cells, const TableLine& line,
                        char separator) {
  if (cells.size() != 2 && !ends_in_notes(cells, separator)) {
    const bool hint =
        separator == ',' && cells.size() > 2 && line.text.find('.') == std::string::npos;
    const bool has_many = cells.size() > 2 && !cells[0].empty() && !cells[1].empty() &&
                          std::any_of(cells.begin() + 2, cells.end(), resembles_number);
    throw InputError("expected a time and a value separated by " + separator_in_words(separator) +
                     ", found " + std::to_string(cells.size()) +
                     (cells.size() == 1 ? " column in " : " columns in ") + in_quotes(line.text) +
                     (hint ? "; with decimal commas, separate columns by \";\"" : "") +
                     (has_many ? "; to choose among many columns, set Column" : ""));
  }
  if (cells[0].empty() || cells[1].empty()) {
    throw InputError((cells[0].empty() ? "the time is missing in " : "the value is missing in ") +
                     in_quotes(line.text));
  }
  return {parse_cell(cells[0]), parse_cell(cells[1]), line.number};
}

/// Checks that a file uses only one decimal mark, since the other would be a thousands separator.
class DecimalMarks {
 public:
  void add(const std::string& cell, unsigned line) {
    if (cell.find('.') != std::string::npos && !point_) {
      point_ = {cell, line};
    }
    if (cell.find(',') != std::string::npos) {
      comma_ = comma_.value_or(TableLine{cell, line});
      comma_is_decimal_ = comma_is_decimal_ || !may_mark_thousands(cell);
    }
  }

  void require_clear(const std::string& file, char separator) const {
    if (point_ && comma_) {
      reject_table_line(file, std::max(point_->number, comma_->number),
                        shown(*point_) + " has a point and " + shown(*comma_) +
                            " has a comma; use one decimal mark, and none between thousands");
    }
    // Spreadsheets separate by semicolons where the comma is decimal.
    if (comma_ && !comma_is_decimal_ && separator != ';') {
      reject_table_line(file, comma_->number,
                        "the comma in " + in_quotes(comma_->text) +
                            " could mark decimals or thousands; use a point, or leave it out");
    }
  }

 private:
  static std::string shown(const TableLine& cell) {
    return in_quotes(cell.text) + " in line " + std::to_string(cell.number);
  }

  /// The first cell with each mark.
  std::optional<TableLine> point_;
  std::optional<TableLine> comma_;
  bool comma_is_decimal_ = false;
};

/// Finds the header, the separator and the rows of a table's file, for parse_table_rows.
class TableReader {
 public:
  TableReader(const std::string& bytes, std::string file, std::string column)
      : bytes_(bytes), file_(std::move(file)), column_(std::move(column)) {}

  std::vector<TableRow> read() {
    const TableLines lines = below_header(content_of(bytes_));
    const auto counted = lines.empty() ? std::nullopt : rows_below_counts(lines);
    std::vector<TableRow> rows = counted ? *counted : rows_in(lines);
    if (rows.size() < 2) {
      reject_table_line(file_, rows.empty() ? last_line_ : rows[0].line,
                        "a table needs at least 2 rows of a time and a value, and this has " +
                            std::to_string(rows.size()));
    }
    return rows;
  }

 private:
  TableLines content_of(const std::string& bytes) {
    if (bytes.rfind("PK\3\4", 0) == 0 || bytes.rfind("\xD0\xCF\x11\xE0", 0) == 0) {
      reject_table_line(file_, 1, "this is a workbook or an archive; save the table as CSV");
    }
    TableLines lines;
    unsigned number = 0;
    for (const std::string& line : plain_lines(bytes)) {
      ++number;
      const std::string text = table_line_content(with_plain_dashes(line));
      reject_control_characters(text, file_ + ":" + std::to_string(number));
      if (lines.empty() && folded(text.substr(0, 4)) == "sep=") {
        declared_separator_ = text.size() > 4 ? text[4] : ' ';
      } else if (!text.empty()) {
        lines.push_back({text, number});
        last_line_ = number;
      }
    }
    return lines;
  }

  /// Chooses the separator that most lines suggest, so that the message for a damaged row names
  /// that row and not its neighbour.
  char separator_of(const TableLines& lines) const {
    if (declared_separator_) {
      return *declared_separator_;
    }
    std::map<char, std::size_t> votes;
    char leader = ' ';
    for (const TableLine& line : lines) {
      const char separator = evident_separator(line.text);
      const std::size_t count = ++votes[separator];
      leader = count > votes[leader] ? separator : leader;
    }
    return leader;
  }

  std::vector<TableRow> rows_in(const TableLines& lines) const {
    const char separator = separator_of(lines);
    std::vector<TableRow> rows;
    DecimalMarks marks;
    std::optional<TableColumns> columns;
    if (!column_.empty() && !lines.empty()) {
      columns.emplace(bytes_, file_, lines, separator, column_);
    }
    const std::size_t margin =
        lines.empty() ? 0 : leading_empty_cells(table_cells(lines[0].text, separator));
    for (const TableLine& line : lines) {
      try {
        const std::vector<std::string> cells =
            columns ? columns->time_and_value(line) : cells_beside(margin, line, separator);
        rows.push_back(row_from_cells(cells, line, separator));
        marks.add(cells[0], line.number);
        marks.add(cells[1], line.number);
      } catch (const InputError& error) {
        const char* hint = resembles_row(line) ? "" : "; if this is no row, begin it with #";
        reject_table_line(file_, line.number, error.what() + std::string(hint));
      }
    }
    marks.require_clear(file_, separator);
    require_increasing(rows);
    return rows;
  }

  void require_increasing(const std::vector<TableRow>& rows) const {
    for (std::size_t i = 1; i < rows.size(); ++i) {
      if (i > 1 && rows[i].time == rows[i - 1].time && rows[i].time == rows[i - 2].time) {
        reject_table_line(
            file_, rows[i].line,
            "this is the third row at the time " + to_text(rows[i].time, 12) + "; a jump has two");
      }
      if (rows[i].time < rows[i - 1].time || (rows.size() == 2 && rows[1].time == rows[0].time)) {
        reject_table_line(file_, rows[i].line,
                          "times must increase, but " + to_text(rows[i].time, 12) + " follows " +
                              to_text(rows[i - 1].time, 12) + " in line " +
                              std::to_string(rows[i - 1].line));
      }
    }
  }

  /// Reads a table whose first line counts its rows. Returns nothing if that line is an ordinary
  /// row.
  std::optional<std::vector<TableRow>> rows_below_counts(const TableLines& lines) const {
    const TableLine& first = lines[0];
    const std::size_t count = leading_count(first);
    if (count < 2 || lines.size() < 3) {
      return std::nullopt;
    }
    const TableLines below = below_header({lines.begin() + 1, lines.end()});
    std::vector<TableRow> rows = rows_in(below);
    const bool has_two_cells = table_cells(first.text, separator_of(below)).size() > 1;
    const bool may_be_row =
        has_two_cells && !rows.empty() &&
        (count < rows[0].time || (count == rows[0].time && count != rows.size()));
    if (may_be_row && count == rows.size()) {
      reject_table_line(file_, first.number,
                        in_quotes(first.text) + " could be a row or a line of counts; write a " +
                            "row's time with decimals, or begin a line of counts with #");
    }
    if (!may_be_row && count != rows.size()) {
      reject_table_line(file_, first.number,
                        "this line counts " + std::to_string(count) + " rows, but the file has " +
                            std::to_string(rows.size()) +
                            (has_two_cells ? "; if it is a row itself, times must increase" : ""));
    }
    return may_be_row ? std::nullopt : std::optional(rows);
  }

  const std::string& bytes_;
  std::string file_;
  std::string column_;
  std::optional<char> declared_separator_;
  unsigned last_line_ = 1;
};

}  // namespace

std::vector<TableRow> parse_table_rows(const std::string& bytes, const std::string& file,
                                       const std::string& column) {
  return TableReader(bytes, file, column).read();
}

void reject_table_line(const std::string& file, unsigned line, const std::string& cause) {
  throw InputError(file + ":" + std::to_string(line) + ": " + cause);
}

}  // namespace efflux
