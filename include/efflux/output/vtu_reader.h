#pragma once

#include <efflux/base/vector.h>

#include <filesystem>
#include <map>
#include <optional>

namespace efflux {

// These read our own files, on one rank. They throw an InputError that names the file.

struct StoredFrame {
  double time;
  std::vector<std::filesystem::path> files;
};

/// Of a PVD file, if it is there and lists any.
std::optional<StoredFrame> last_frame(const std::filesystem::path& series);

using VtuArrays = std::map<std::string, Vector>;

/// These arrays of each piece in a file, all of which it must have.
std::vector<VtuArrays> read_pieces(const std::filesystem::path& path,
                                   const std::vector<std::string>& names);

}  // namespace efflux
