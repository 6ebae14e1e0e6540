#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <efflux/input/parameters.h>

// The parse functions convert trimmed text to typed values. Bad text throws an InputError that
// holds only the cause: the caller adds the file and the key.
namespace efflux {

double parse_number(const std::string& text, Range range);
double parse_whole_number(const std::string& text, Range range);
unsigned parse_integer(const std::string& text, Range range);
bool parse_flag(const std::string& text);
std::string parse_choice(const std::string& text, const std::vector<std::string>& choices);
std::vector<std::string> parse_names(const std::string& text);
std::vector<double> parse_numbers(const std::string& text, Range range);
std::vector<std::vector<double>> parse_rows(const std::string& text);
std::filesystem::path parse_path(const std::string& text, const std::filesystem::path& directory);

/// Removes the double quotes around a text, if it has them.
std::string unquoted(const std::string& text);

/// Describes a range, as in "above 0" or "from 1 to 2". It is empty if every number is allowed.
std::string range_in_words(Range range);

/// Whether a comma stands directly between two digits, as a decimal comma would.
bool has_comma_between_digits(const std::string& text);

}  // namespace efflux
