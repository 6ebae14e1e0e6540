#include <efflux/input/syntax/values.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/typography.h>

namespace efflux {
namespace {

bool is_digit_at(const std::string& text, std::size_t i) {
  return i < text.size() && text[i] >= '0' && text[i] <= '9';
}

/// The number at the start of a text, and the text that follows it.
struct LeadingNumber {
  double value = 0;
  std::errc error{};
  std::string rest;
};

LeadingNumber leading_number(const std::string& text) {
  const bool has_plus = text.size() > 1 && text[0] == '+' && text[1] != '-';
  const char* end = text.data() + text.size();
  LeadingNumber number;
  const auto [stop, error] = std::from_chars(text.data() + (has_plus ? 1 : 0), end, number.value);
  number.error = error;
  number.rest.assign(stop, end);
  return number;
}

/// Whether `text` would be one number with a point for its comma.
bool is_number_with_comma(std::string text) {
  if (!has_comma_between_digits(text)) {
    return false;
  }
  text[text.find(',')] = '.';
  return leading_number(text).rest.empty();
}

[[noreturn]] void reject_decimal_comma(const std::string& text) {
  throw InputError(in_quotes(text) + " has a decimal comma; use a point");
}

bool is_in_range(double value, Range range) {
  return (range.excludes_lowest ? value > range.lowest : value >= range.lowest) &&
         value <= range.highest;
}

/// "4,4" is a list. A comma is decimal if a leading zero follows ("0,05"), if the list is separated
/// in another way ("0,1, 0,2"), or if the zero of "0,1" could not be an item.
bool has_evident_decimal_comma(const std::string& list, Range range) {
  std::string spaced = list;
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (list[i] == ',' && is_digit_at(list, i - 1) && list[i + 1] == '0' &&
        is_digit_at(list, i + 2)) {
      return true;
    }
    if (list[i] == ';' || list.compare(i, 2, ", ") == 0) {
      spaced[i] = ' ';
    }
  }
  const std::vector<std::string> words = split(spaced, ' ');
  return std::any_of(words.begin(), words.end(), is_number_with_comma) &&
         (words.size() > 1 || (list.compare(0, 2, "0,") == 0 && !is_in_range(0, range)));
}

/// One separator may trail, but no other item may be empty.
std::vector<std::string> list_items(std::vector<std::string> pieces, const std::string& list) {
  if (pieces.size() > 1 && pieces.back().empty()) {
    pieces.pop_back();
  }
  if (std::find(pieces.begin(), pieces.end(), "") != pieces.end()) {
    throw InputError(in_quotes(list) + " has an empty item");
  }
  return pieces;
}

}  // namespace

double parse_number(const std::string& text, Range range) {
  if (text.empty()) {
    throw InputError("needs a number");
  }
  if (is_number_with_comma(text)) {
    reject_decimal_comma(text);
  }
  const auto [value, error, rest] = leading_number(text);
  if (error == std::errc::invalid_argument) {
    throw InputError(in_quotes(text) + " is not a number");
  }
  if (!rest.empty()) {
    throw InputError(in_quotes(text) + " is not a number: unexpected " + in_quotes(trimmed(rest)));
  }
  if (error == std::errc::result_out_of_range) {
    throw InputError(in_quotes(text) + " is beyond the range of double precision");
  }
  if (!std::isfinite(value)) {
    throw InputError(in_quotes(text) + " is not a finite number");
  }
  if (!is_in_range(value, range)) {
    throw InputError(in_quotes(text) + " is out of range; it must be " + range_in_words(range));
  }
  return value;
}

double parse_whole_number(const std::string& text, Range range) {
  const double value = parse_number(text, range);
  if (value != std::floor(value)) {
    throw InputError(in_quotes(text) + " is not a whole number");
  }
  return value;
}

unsigned parse_integer(const std::string& text, Range range) {
  parse_whole_number(text, range);
  return static_cast<unsigned>(parse_number(text, {0, std::numeric_limits<unsigned>::max()}));
}

bool parse_flag(const std::string& text) {
  const std::string word = parse_choice(text, {"true", "false", "on", "off", "yes", "no"});
  return word == "true" || word == "on" || word == "yes";
}

std::string parse_choice(const std::string& text, const std::vector<std::string>& choices) {
  for (const std::string& choice : choices) {
    if (same_name(text, choice)) {
      return choice;
    }
  }
  if (text.empty()) {
    throw InputError("needs one of " + joined(choices, " | "));
  }
  const auto meant = nearest(text, choices);
  throw InputError(in_quotes(text) + " is not one of " + joined(choices, " | ") +
                   (meant ? "; did you mean " + in_quotes(*meant) + "?" : ""));
}

std::vector<std::string> parse_names(const std::string& text) {
  if (text.empty()) {
    return {};
  }
  std::vector<std::string> names(1);
  bool is_quoted = false;
  for (const char c : text) {
    is_quoted = is_quoted != (c == '"');
    if (c == ',' && !is_quoted) {
      names.emplace_back();
    } else {
      names.back() += c;
    }
  }
  if (is_quoted) {
    throw InputError("a closing quote is missing in " + in_quotes(text));
  }
  for (std::string& name : names) {
    name = unquoted(trimmed(name));
  }
  return list_items(names, text);
}

std::vector<double> parse_numbers(const std::string& text, Range range) {
  if (has_evident_decimal_comma(text, range)) {
    reject_decimal_comma(text);
  }
  std::vector<double> numbers;
  for (const std::string& item : list_items(split(text, ','), text)) {
    numbers.push_back(parse_number(item, range));
  }
  return numbers;
}

std::vector<std::vector<double>> parse_rows(const std::string& text) {
  std::vector<std::vector<double>> rows;
  for (const std::string& row : list_items(split(text, ';'), text)) {
    rows.push_back(parse_numbers(row, {}));
  }
  return rows;
}

std::filesystem::path parse_path(const std::string& text, const std::filesystem::path& directory) {
  if (unquoted(text).empty()) {
    return {};
  }
  std::filesystem::path result;
  for (const auto& part : directory / unquoted(text)) {
    // After a symbolic link, ".." leads to the parent of its target, so it has to stay.
    std::error_code missing;
    if (part == ".." && result.filename() != ".." && !is_symlink(result, missing)) {
      result = result.parent_path();
    } else if (part != ".") {
      result /= part;
    }
  }
  return result;
}

std::string unquoted(const std::string& text) {
  const bool is_quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

std::string range_in_words(Range range) {
  const std::string lowest = to_text(range.lowest, 12);
  const std::string highest = to_text(range.highest, 12);
  if (std::isinf(range.lowest)) {
    return std::isinf(range.highest) ? "" : "at most " + highest;
  }
  if (std::isinf(range.highest)) {
    return (range.excludes_lowest ? "above " : "at least ") + lowest;
  }
  return range.excludes_lowest ? "above " + lowest + " and at most " + highest
                               : "from " + lowest + " to " + highest;
}

bool has_comma_between_digits(const std::string& text) {
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (text[i] == ',' && is_digit_at(text, i - 1) && is_digit_at(text, i + 1)) {
      return true;
    }
  }
  return false;
}

}  // namespace efflux
