#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <efflux/input/parameters.h>

namespace efflux {

/// What a key takes. deal.II's patterns accept one spelling, and cannot say why they refuse
/// another.
struct ValueKind {
  enum Type { text, number, integer, flag, choice, choices, names, numbers, rows, path, other };

  Type type = text;
  Range range{};
  std::vector<std::string> options{};
  /// For a key that a case gave a pattern: deal.II's description of it.
  std::string pattern{};

  /// From a description such as "[Double 0...1 (inclusive)]".
  static ValueKind of_pattern(const std::string& description);

  /// "number, above 0", "open | traction".
  std::string in_words() const;

  /// What the user typed, as deal.II's pattern wants it. An InputError holds only the cause.
  std::string respelt(const std::string& typed, const std::filesystem::path& directory) const;

  /// One text for all the spellings of a value. A value of another kind comes back as it is.
  std::string canonical(const std::string& value) const;
};

}  // namespace efflux
