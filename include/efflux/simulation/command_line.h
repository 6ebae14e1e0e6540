#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace efflux {

/// What the arguments of the program ask for.
struct CommandLine {
  enum class Action { run, check, help, version, print_parameters, print_reference, print_json };

  /// Throws InputError.
  explicit CommandLine(const std::vector<std::string>& arguments);

  static const char* const usage;

  Action action = Action::run;
  std::filesystem::path file;
  std::vector<std::string> overrides;
  bool resume = false;
  bool estimates_errors = false;
};

}  // namespace efflux
