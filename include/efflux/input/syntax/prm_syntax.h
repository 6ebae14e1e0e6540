#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace efflux {

/// One "set key = value" of the input, with the place where it was written.
struct Assignment {
  std::string key;
  std::string value;
  /// The place for messages: "case.prm:12", or the --set option.
  std::string origin;
  /// The absolute directory from which a relative path in the value starts.
  std::filesystem::path directory;
  /// Whether the value equals its "default_value" in JSON's long form, which also lists the keys
  /// that nobody set.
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
  /// The name and the origin of the enclosing subsection, if there is one.
  std::string outer_name{};
  std::string outer_origin{};

  /// Returns an empty block that is nested in this one.
  PrmBlock inner(const std::string& own_name, const std::string& own_origin, int own_file) const;

  /// Returns the message for a nested block where no nesting is declared, which suggests that an
  /// "end" is missing.
  std::string missing_end_message() const;
};

/// Parses a .prm file and the files that it includes, and returns their blocks in the order of the
/// input. Throws InputError.
std::vector<PrmBlock> read_prm(const std::filesystem::path& file);

/// Reads "Section/Key=value", or "Key=value" into a block without a name.
PrmBlock read_override(const std::string& option);

/// Splits a file's bytes, in any encoding that to_utf8 knows, into trimmed lines of UTF-8 with
/// plain spaces.
std::vector<std::string> plain_lines(const std::string& bytes);

/// Throws an InputError that begins with `origin` if the text holds a control character.
void reject_control_characters(const std::string& text, const std::string& origin);

/// Escapes `text` for the end of a .prm line, so that read_prm reads it back unchanged.
std::string escaped_for_prm(const std::string& text);

}  // namespace efflux
