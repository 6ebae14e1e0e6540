#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace efflux {

std::string trimmed(std::string_view text);

/// Returns the form in which names are compared: trimmed, in ASCII lower case, with single spaces.
std::string folded(std::string_view text);

/// Returns the trimmed pieces between separators, including empty ones. Blank text has no pieces.
std::vector<std::string> split(std::string_view text, char separator);

std::string joined(const std::vector<std::string>& pieces, std::string_view separator = ", ");

/// Returns the candidate that `word` most likely misspells, if any is close, for a "did you mean".
std::optional<std::string> nearest(std::string_view word,
                                   const std::vector<std::string>& candidates);

/// Quotes the user's text for a message. Long text is shortened, and control characters are
/// escaped.
std::string in_quotes(std::string_view text);

/// Formats a number as printf's %.{digits}g does, independently of the locale.
std::string to_text(double value, int digits = 6);

/// Returns the bytes of a regular file. Throws InputError with the path and the cause.
std::string read_file(const std::filesystem::path& path);

/// Converts text to UTF-8. It detects UTF-8, UTF-16 and UTF-32, with or without a byte-order mark,
/// and takes anything else as Windows-1252.
std::string to_utf8(std::string_view bytes);

}  // namespace efflux
