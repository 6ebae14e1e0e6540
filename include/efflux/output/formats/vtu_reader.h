#pragma once

#include <efflux/base/vector.h>

#include <filesystem>
#include <map>
#include <optional>

namespace efflux {

// These functions read back the files that Efflux wrote, and do not communicate. A damaged or
// foreign file throws an InputError that names it.

/// One output time of a series, and its VTU files.
struct StoredFrame {
  double time;
  std::vector<std::filesystem::path> pieces;
};

/// Returns the last frame that a PVD file lists, or nothing if the file is missing or lists none.
std::optional<StoredFrame> last_frame(const std::filesystem::path& series);

/// Reads the named arrays from one VTU file, which must have all but the optional ones.
std::map<std::string, Vector> read_arrays(const std::filesystem::path& piece,
                                          const std::vector<std::string>& names,
                                          const std::vector<std::string>& optional = {});

}  // namespace efflux
