#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace efflux {

/// The settings of the input that affect how a Gmsh file becomes a mesh.
struct GmshOptions {
  /// Whether triangles and tetrahedra are kept, or split into quadrilaterals and hexahedra. By
  /// default they are split, except in a 3D mesh with prisms, pyramids or mixed shapes, which is
  /// cut into tetrahedra.
  std::optional<bool> keeps_simplices;
  /// Maps each group that has a boundary condition, by name or number, to whether the condition is
  /// that of a wall. Only a wall may lie inside the mesh.
  std::map<std::string, bool> conditions;
};

/// Builds a mesh from the bytes of a Gmsh file in format 2.2 or 4.1, text or binary. Boundary faces
/// in no physical group form group 0. Errors are InputErrors that begin with `file_name`.
CoarseMesh parse_gmsh(std::string_view bytes, const std::string& file_name,
                      const GmshOptions& options = {});

}  // namespace efflux
