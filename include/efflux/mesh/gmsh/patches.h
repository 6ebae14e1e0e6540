#pragma once

#include <efflux/mesh/coarse_mesh.h>
#include <efflux/mesh/gmsh/faces.h>

#include <map>
#include <vector>

namespace efflux::gmsh {

using PatchOfFace = std::map<FaceKey, int>;

/// Sorts the boundary faces into patches, and with them the inner faces of groups that
/// `conditions` makes walls. Sets the groups and the number of patches of `mesh`, and adds notes.
PatchOfFace form_patches(const File& file, const Faces& faces,
                         const std::map<std::string, bool>& conditions, CoarseMesh& mesh);

}  // namespace efflux::gmsh
