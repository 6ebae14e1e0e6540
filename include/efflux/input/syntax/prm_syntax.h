#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace efflux {

/// One "set key = value".
struct Assignment {
  std::string key;
  std::string value;
  /// "case.prm:12", or the --set option.
  std::string origin;
  /// Absolute; a path in the value is relative to it.
  std::filesystem::path directory;
  /// JSON's long form lists keys that nobody set, with a value equal to their "default_value".
  bool is_untouched = false;
};

/// One "subsection ... end", or one override. Keys outside subsections form blocks without a name.
struct PrmBlock {
  static constexpr int command_line = -1;
  /// Bounds the memory and the stack that nesting in a damaged file can take.
  static constexpr int deepest = 32;

  /// "Outer/Inner" for a nested subsection.
  std::string name;
  std::string origin;
  /// Counts the files in the order in which they were opened.
  int file_number = command_line;
  std::vector<Assignment> assignments;
  /// Of the subsection that this one is nested in, if any.
  std::string outer_name{};
  std::string outer_origin{};

  /// An empty block that begins inside this one.
  PrmBlock inner(const std::string& own_name, const std::string& own_origin, int own_file) const;

  /// The message for a nested block where no nesting is declared.
  std::string missing_end_message() const;
};

/// The blocks of a file and of those that it includes, in the order of the input.
std::vector<PrmBlock> read_prm(const std::filesystem::path& file);

/// Reads "Section/Key=value", or "Key=value" into a block without a name.
PrmBlock read_override(const std::string& option);

/// The trimmed lines of a file in any encoding, in UTF-8 with plain spaces.
std::vector<std::string> plain_lines(const std::string& bytes);

void reject_control_characters(const std::string& text, const std::string& origin);

/// `text` as it must be written at the end of a line for read_prm to return it.
std::string escaped_for_prm(const std::string& text);

}  // namespace efflux
