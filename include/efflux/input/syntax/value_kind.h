#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <efflux/input/parameters.h>

namespace efflux {

/// Describes the values that a key accepts, and checks the user's text against that. It stands in
/// front of deal.II's patterns, which accept only one spelling and cannot say why they refuse
/// another.
struct ValueKind {
  enum Type { text, number, integer, flag, choice, choices, names, numbers, rows, path, other };

  Type type = text;
  Range range{};
  std::vector<std::string> options{};
  /// For a key that a case gave a pattern: deal.II's description of it.
  std::string pattern{};

  /// Derives the kind from a pattern's description, such as "[Double 0...1 (inclusive)]".
  static ValueKind of_pattern(const std::string& description);

  /// Describes the kind for the help, as in "number, above 0" or "open | traction".
  std::string in_words() const;

  /// Checks what the user typed, and returns it in the spelling that deal.II's pattern accepts. A
  /// relative path starts from `directory`. An InputError holds only the cause.
  std::string respelt(const std::string& typed, const std::filesystem::path& directory) const;

  /// Returns the same text for all spellings of a value, so that values can be compared. Text that
  /// is not of this kind is returned unchanged.
  std::string canonical(const std::string& value) const;
};

}  // namespace efflux
