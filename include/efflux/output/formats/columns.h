#pragma once

#include <string>
#include <vector>

namespace efflux {

/// A table for the log, with each column as wide as its widest cell. Rows may be short.
std::string in_columns(const std::vector<std::vector<std::string>>& rows);

}  // namespace efflux
