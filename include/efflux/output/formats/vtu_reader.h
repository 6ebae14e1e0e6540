#pragma once

#include <efflux/base/vector.h>

#include <filesystem>
#include <map>
#include <optional>

namespace efflux {

// These read our own files, on one rank. They throw an InputError that names the file.

struct StoredFrame {
  double time;
  std::vector<std::filesystem::path> pieces;
};

/// Of a PVD file, if it is there and lists any.
std::optional<StoredFrame> last_frame(const std::filesystem::path& series);

/// These arrays of a piece, all of which it must have.
std::map<std::string, Vector> read_arrays(const std::filesystem::path& piece,
                                          const std::vector<std::string>& names);

}  // namespace efflux
