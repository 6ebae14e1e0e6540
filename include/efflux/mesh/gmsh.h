#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <string>
#include <string_view>

namespace efflux {

/// The mesh in the bytes of a Gmsh file, format 2.2 or 4.1, text or binary. Simplices are split.
/// Boundary faces in no physical group form group 0. Errors are InputErrors that begin with
/// `file_name`.
CoarseMesh parse_gmsh(std::string_view bytes, const std::string& file_name);

}  // namespace efflux
