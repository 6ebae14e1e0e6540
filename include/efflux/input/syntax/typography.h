#pragma once

#include <string>

namespace efflux {

/// Turns tabs, line breaks and Unicode's spaces into plain spaces, and drops invisible marks.
std::string with_plain_spaces(std::string text);

/// Turns minus signs and dashes into hyphens. Not for labels and paths, which may mean a dash.
std::string with_plain_dashes(std::string text);

/// Whether two keywords, keys or choices differ only in case, spacing and the kind of dash.
bool same_name(const std::string& a, const std::string& b);

}  // namespace efflux
