#pragma once

#include <efflux/base/log.h>

namespace efflux {

/// Prints the first six results under a heading of at most 10 characters. For the rest it refers to
/// summary.json, since they would push the first off the screen.
inline void print_results(const std::string& heading, const std::vector<std::string>& results) {
  constexpr std::size_t most_lines = 6;
  const std::string start = heading + std::string(10 - heading.size(), ' ');
  for (std::size_t i = 0; i < results.size() && i < most_lines; ++i) {
    log::line(start + results[i]);
  }
  if (results.size() > most_lines) {
    log::line(start + "and " + std::to_string(results.size() - most_lines) +
              " more in summary.json");
  }
}

}  // namespace efflux
