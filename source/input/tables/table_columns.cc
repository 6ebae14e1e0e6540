#include <efflux/input/tables/table_columns.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <array>
#include <functional>

#include <efflux/base/text.h>
#include <efflux/input/syntax/prm_syntax.h>
#include <efflux/input/syntax/typography.h>
#include <efflux/input/syntax/values.h>
#include <efflux/input/tables/table_file.h>

namespace efflux {
namespace {

/// Stands for a tab, which unlike a space may part an empty cell, or names of several words.
constexpr char tab_mark = '\x1F';

bool is_number(const std::string& cell) {
  try {
    parse_cell(cell);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// Counts a row's cells, without the text notes at its end.
std::size_t numeric_width(const std::vector<std::string>& cells) {
  return std::find_if(cells.rbegin(), cells.rend(), resembles_number).base() - cells.begin();
}

std::size_t count_of(char separator, const std::string& text) {
  return std::count(text.begin(), text.end(), separator);
}

std::string without_unit(const std::string& name) {
  return trimmed(name.substr(0, name.find_first_of("([", 1)));
}

/// Splits a header at spaces, but keeps a unit with its name: "t (s) Q [l / s]" has two names.
std::vector<std::string> words_with_units(const std::string& line) {
  std::vector<std::string> names;
  std::size_t opened = 0;
  std::size_t closed = 0;
  for (const std::string& word : table_cells(line, ' ')) {
    if (!names.empty() && (opened > closed || word.find_first_of("([") == 0)) {
      names.back() += " " + word;
    } else {
      names.push_back(word);
    }
    opened += count_of('(', word) + count_of('[', word);
    closed += count_of(')', word) + count_of(']', word);
  }
  return names;
}

std::vector<std::string> parted_by_wide_gaps(const std::string& line) {
  auto names = table_cells(boost::replace_all_copy(line, "  ", std::string{tab_mark}), tab_mark);
  names.erase(std::remove(names.begin(), names.end(), ""), names.end());
  return names;
}

/// The indices of the names that fit best: as typed, in any case, or without their units.
std::vector<std::size_t> matching_names(const std::vector<std::string>& names,
                                        const std::string& wanted) {
  const std::array<std::function<bool(const std::string&)>, 4> tests{
      [&](const std::string& name) { return name == wanted; },
      [&](const std::string& name) { return without_unit(name) == wanted; },
      [&](const std::string& name) { return folded(name) == folded(wanted); },
      [&](const std::string& name) { return folded(without_unit(name)) == folded(wanted); }};
  std::vector<std::size_t> found;
  for (auto fits = tests.begin(); fits != tests.end() && found.empty(); ++fits) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      if ((*fits)(names[i])) {
        found.push_back(i);
      }
    }
  }
  return found;
}

bool names_the_time(const std::string& name) {
  return without_unit(name) == "t" || folded(without_unit(name)) == "time";
}

}  // namespace

TableColumns::TableColumns(const std::string& bytes, const std::string& file,
                           const TableLines& rows, char separator, const std::string& column)
    : file_(file),
      lines_(
          plain_lines(boost::replace_all_copy(to_utf8(bytes), "\t", std::string{tab_mark, ' '}))),
      separator_(separator),
      first_row_(rows.front()) {
  if (separator == ' ') {
    const auto tabs = [&](const TableLine& row) {
      return count_of(tab_mark, lines_[row.number - 1]);
    };
    const std::string& first = first_row_.text;
    if (tabs(first_row_) > 0 &&
        std::all_of(rows.begin(), rows.end(),
                    [&](const TableLine& row) { return tabs(row) == tabs(first_row_); }) &&
        table_cells(lines_[first_row_.number - 1], tab_mark).size() > 1) {
      separator_ = tab_mark;
    } else if (count_of(',', first) > 1 && !is_number(table_cells(first, ' ').front())) {
      separator_ = ',';  // and the spaces are within a cell, such as a date
    }
  }
  std::size_t margin = std::string::npos;
  for (const TableLine& row : rows) {
    const Cells cells = cells_of(text_of(row));
    const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
    margin = std::min<std::size_t>(
        margin, std::find_if(cells.begin(), cells.end(), is_filled) - cells.begin());
  }
  margin_ = margin;
  first_cells_ = cells_of(text_of(first_row_));
  time_index_ = find_time();
  value_index_ = index_of(trimmed(with_plain_dashes(unquoted(column))));
  if (value_index_ == time_index_) {
    reject(first_row_.number,
           "column " + std::to_string(time_index_ + 1) + " is the time; choose a column of values");
  }
}

std::string TableColumns::text_of(const TableLine& row) const {
  return separator_ == tab_mark ? table_line_content(with_plain_dashes(lines_[row.number - 1]))
                                : row.text;
}

auto TableColumns::cells_of(const std::string& text) const -> Cells {
  Cells cells = table_cells(text, separator_);
  cells.erase(cells.begin(), cells.begin() + std::min(margin_, cells.size()));
  return cells;
}

auto TableColumns::names_in(const std::string& line) const -> std::optional<Cells> {
  // Many programs write their header as a comment.
  std::string text =
      with_plain_dashes(line.substr(std::min(line.find_first_not_of("#% "), line.size())));
  if (separator_ == tab_mark && count_of(tab_mark, text) > 0) {
    const bool follows_mark = text.front() == tab_mark && line.front() != tab_mark && margin_ == 0;
    text.erase(0, follows_mark ? 1 : 0);
  } else {
    std::replace(text.begin(), text.end(), tab_mark, ' ');
  }
  if (separator_ != ' ' && count_of(separator_, text) > 0) {
    const Cells names = cells_of(text);
    const bool fits = names.size() >= numeric_width(first_cells_) &&
                      (names.size() <= first_cells_.size() ||
                       count_of(separator_, text) == count_of(separator_, text_of(first_row_)));
    return fits ? std::optional(names) : std::nullopt;
  }
  for (const Cells& names : {parted_by_wide_gaps(text), words_with_units(text)}) {
    if (names.size() == first_cells_.size() && (separator_ == ' ' || separator_ == tab_mark)) {
      return names;
    }
  }
  return std::nullopt;
}

auto TableColumns::headers() const -> std::vector<Header> {
  std::vector<Header> found;
  for (unsigned line = first_row_.number - 1; line > 0; --line) {
    if (const auto names = names_in(lines_[line - 1])) {
      found.push_back({*names, line});
    }
  }
  return found;
}

std::size_t TableColumns::index_of(const std::string& column) const {
  const std::string width = std::to_string(first_cells_.size());
  if (!column.empty() && column.size() < 10 &&
      column.find_first_not_of("0123456789") == std::string::npos) {
    const std::size_t number = std::stoul(column);
    if (number == 0 || number > first_cells_.size()) {
      reject(first_row_.number,
             "there is no column " + column + "; this row has columns 1 to " + width);
    }
    return number - 1;
  }
  const std::vector<Header> all = headers();
  std::vector<std::string> known;
  for (const auto& [names, line] : all) {
    const std::vector<std::size_t> found = matching_names(names, column);
    if (found.size() > 1) {
      reject(line, in_quotes(column) + " fits columns " + std::to_string(found[0] + 1) + " and " +
                       std::to_string(found[1] + 1) + "; give the column's number");
    }
    if (found.size() == 1) {
      return found.front();
    }
    for (const std::string& name : names) {
      known.push_back(in_quotes(name));
    }
  }
  if (all.empty()) {
    reject(first_row_.number, "no line above this row names each of its " + width +
                                  " columns; give the number of " + in_quotes(column));
  }
  reject(all.back().line,
         "no column is named " + in_quotes(column) + "; the header has " + joined(known));
}

/// Many files begin with the sample's number, or with the clock's time as text.
std::size_t TableColumns::find_time() const {
  for (const auto& [names, line] : headers()) {
    for (std::size_t i = 0; i < std::min(names.size(), first_cells_.size()); ++i) {
      if (names_the_time(names[i]) && is_number(first_cells_[i])) {
        return i;
      }
    }
  }
  return 0;
}

std::vector<std::string> TableColumns::time_and_value(const TableLine& row) const {
  const std::string text = text_of(row);
  Cells cells = cells_of(text);
  // A cell more or fewer would move another column's value into ours.
  const bool is_aligned =
      separator_ == ' ' ? cells.size() == first_cells_.size()
                        : count_of(separator_, text) == count_of(separator_, text_of(first_row_)) ||
                              numeric_width(cells) == numeric_width(first_cells_);
  if (!is_aligned) {
    throw InputError("expected " + std::to_string(first_cells_.size()) + " columns, as in line " +
                     std::to_string(first_row_.number) + ", found " + std::to_string(cells.size()) +
                     " in " + in_quotes(row.text));
  }
  cells.resize(std::max({cells.size(), time_index_ + 1, value_index_ + 1}));
  return {cells[time_index_], cells[value_index_]};
}

void TableColumns::reject(unsigned line, const std::string& cause) const {
  throw WrongColumn(file_ + ":" + std::to_string(line) + ": " + cause);
}

}  // namespace efflux
