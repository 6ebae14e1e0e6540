#pragma once

#include <efflux/mesh/coarse_mesh.h>
#include <efflux/mesh/gmsh/faces.h>

#include <map>
#include <vector>

namespace efflux::gmsh {

using PatchOfFace = std::map<FaceKey, int>;

/// Sorts the boundary faces into patches, one for each combination of physical groups. Interior
/// faces of a group that `conditions` makes a wall are included, and become thin walls. Sets the
/// groups and the number of patches of `mesh`, and adds notes for the user. Throws InputError if a
/// wholly interior group has any other condition.
PatchOfFace form_patches(const File& file, const Faces& faces,
                         const std::map<std::string, bool>& conditions, CoarseMesh& mesh);

}  // namespace efflux::gmsh
