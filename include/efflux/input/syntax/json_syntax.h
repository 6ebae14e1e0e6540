#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <efflux/input/syntax/prm_syntax.h>

namespace efflux {

/// Whether the file's extension is .json, in any letter case.
bool is_json(const std::filesystem::path& file);

/// Parses a file in deal.II's short or long JSON form, and returns its blocks in the order of the
/// input. Throws InputError.
std::vector<PrmBlock> read_json(const std::filesystem::path& file);

/// Undoes deal.II's escaping of names, so that "Time_20step" becomes "Time step". A name that
/// deal.II cannot have produced is returned unchanged.
std::string demangled(const std::string& name);

}  // namespace efflux
