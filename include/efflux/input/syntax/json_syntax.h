#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <efflux/input/syntax/prm_syntax.h>

namespace efflux {

bool is_json(const std::filesystem::path& file);

/// The blocks of a file in deal.II's short or long JSON form, in the order of the input.
std::vector<PrmBlock> read_json(const std::filesystem::path& file);

/// "Time step" for "Time_20step". A name that deal.II cannot have mangled comes back as it is.
std::string demangled(const std::string& name);

}  // namespace efflux
