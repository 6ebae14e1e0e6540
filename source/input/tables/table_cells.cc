#include <efflux/input/tables/table_cells.h>

#include <algorithm>
#include <string_view>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/values.h>

namespace efflux {
namespace {

/// Recognises a spreadsheet's error value, such as #DIV/0!. It begins as a comment does, but a row
/// must not vanish for holding one.
bool begins_with_spreadsheet_error(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" ,;|\""));
  const bool is_shouted =
      word.size() > 2 && word[0] == '#' &&
      std::none_of(word.begin(), word.end(), [](char c) { return c >= 'a' && c <= 'z'; });
  return is_shouted && (word.back() == '!' || word.back() == '?' || word == "#N/A" ||
                        word == "#NV" || word == "#N/D");
}

/// A "%" after a number could mean per cent, so it begins a comment only at the start of a line.
bool begins_table_comment(const std::string& line, std::size_t i) {
  if (line[i] != '#') {
    return i == 0 && line[i] == '%';
  }
  return (i == 0 || line[i - 1] == ' ') &&
         !begins_with_spreadsheet_error(std::string_view(line).substr(i));
}

/// Replaces every quoted character by a letter, so that none is taken for a separator.
std::string with_quotations_masked(std::string line) {
  bool is_quoted = false;
  for (char& c : line) {
    is_quoted = is_quoted != (c == '"');
    c = is_quoted ? 'q' : c;
  }
  return line;
}

/// Whether spaces alone part two cells, as in "0,5 2" but not in "0, 5" or "0,5,a note".
bool has_separating_space(const std::string& line) {
  std::vector<std::string> pieces = split(line, ',');
  pieces.resize(2);
  return std::any_of(pieces.begin(), pieces.end(),
                     [](const std::string& piece) { return piece.find(' ') != std::string::npos; });
}

std::string in_c_notation(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  std::replace_if(
      cell.begin(), cell.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');
  return cell;
}

}  // namespace

std::string table_line_content(const std::string& line) {
  std::size_t end = 0;
  while (end < line.size() && !begins_table_comment(line, end)) {
    ++end;
  }
  return line.find_first_not_of(" ,;|\"") < end ? trimmed(line.substr(0, end)) : "";
}

char evident_separator(const std::string& line) {
  std::string masked = with_quotations_masked(line);
  masked.erase(masked.find_last_not_of(" ,;|") + 1);
  if (const std::size_t found = masked.find_first_of(";|"); found != std::string::npos) {
    return masked[found];
  }
  return masked.find(',') == std::string::npos || has_separating_space(masked) ? ' ' : ',';
}

std::vector<std::string> table_cells(const std::string& line, char separator) {
  std::string masked = with_quotations_masked(line);
  masked.erase(masked.find_last_not_of(" ,;|") + 1);
  std::vector<std::string> cells;
  for (std::size_t begin = 0; begin < masked.size();) {
    const std::size_t end = std::min(masked.find(separator, begin), masked.size());
    if (end > begin || separator != ' ') {
      cells.push_back(trimmed(unquoted(trimmed(line.substr(begin, end - begin)))));
    }
    begin = end + 1;
  }
  while (!cells.empty() && cells.back().empty()) {
    cells.pop_back();
  }
  return cells;
}

double parse_cell(const std::string& cell) {
  try {
    return parse_number(in_c_notation(cell), {});
  } catch (const InputError&) {
    // The message must show the cell as it was written.
    const std::string plain = in_c_notation(cell);
    const bool has_groups =
        cell.find_first_not_of("0123456789+-., '") == std::string::npos &&
        (std::count(plain.begin(), plain.end(), '.') > 1 || cell.find('\'') != std::string::npos);
    throw InputError(in_quotes(cell) + " is not a finite number" +
                     (has_groups ? "; write it without marks between thousands" : ""));
  }
}

bool resembles_number(const std::string& cell) {
  const std::string word =
      folded(cell.substr(std::min(cell.find_first_not_of("+-.,"), cell.size())));
  return (!word.empty() && word[0] >= '0' && word[0] <= '9') || word == "nan" || word == "inf" ||
         word == "infinity" || word == "na" || word == "n/a" || begins_with_spreadsheet_error(cell);
}

bool may_mark_thousands(const std::string& cell) {
  const std::size_t first = cell.find_first_not_of("+-");
  const std::size_t comma = cell.find(',');
  return comma != std::string::npos && comma > first && comma <= first + 3 && cell[first] != '0' &&
         cell.size() == comma + 4 &&
         cell.find_first_not_of("0123456789", comma + 1) == std::string::npos;
}

}  // namespace efflux
