#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace efflux {

struct GmshOptions {
  /// Whether triangles and tetrahedra stay, or are split. By default they are split, unless the
  /// mesh had to be cut into them.
  std::optional<bool> keeps_simplices;
  /// The groups that have a condition, by name or number, and whether it is that of a wall.
  std::map<std::string, bool> conditions;
};

/// The mesh in the bytes of a Gmsh file, format 2.2 or 4.1, text or binary. Boundary faces in no
/// physical group form group 0. Errors are InputErrors that begin with `file_name`.
CoarseMesh parse_gmsh(std::string_view bytes, const std::string& file_name,
                      const GmshOptions& options = {});

}  // namespace efflux
