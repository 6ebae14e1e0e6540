#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace efflux {

std::string trimmed(std::string_view text);

/// The form in which names are compared: trimmed, ASCII lower case, single spaces.
std::string folded(std::string_view text);

/// The trimmed pieces between separators. Blank text has none.
std::vector<std::string> split(std::string_view text, char separator);

std::string joined(const std::vector<std::string>& pieces, std::string_view separator = ", ");

/// The candidate that `word` most likely misspells, if any is close.
std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates);

/// User's text in quotes for a message: shortened, with control characters escaped.
std::string in_quotes(std::string_view text);

/// As printf's %.{digits}g, in any locale.
std::string to_text(double value, int digits = 6);

/// The bytes of a regular file. Throws InputError with the path and the cause.
std::string read_file(const std::filesystem::path& path);

/// UTF-8 from UTF-8, UTF-16 or UTF-32 (with or without a byte-order mark) or Windows-1252.
std::string to_utf8(std::string_view bytes);

}  // namespace efflux
