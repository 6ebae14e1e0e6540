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
};

/// One "subsection ... end", or one override. Keys outside subsections form blocks without a name.
struct PrmBlock {
  static constexpr int command_line = -1;

  std::string name;
  std::string origin;
  /// Counts the files in the order in which they were opened.
  int file_number = command_line;
  std::vector<Assignment> assignments;
};

/// The blocks of a file and of those that it includes, in the order of the input.
std::vector<PrmBlock> read_prm(const std::filesystem::path& file);

/// Reads "Section/Key=value".
PrmBlock read_override(const std::string& option);

/// `text` as it must be written at the end of a line for read_prm to return it.
std::string escaped_for_prm(const std::string& text);

}  // namespace efflux
