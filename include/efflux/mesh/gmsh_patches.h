#pragma once

#include <efflux/mesh/coarse_mesh.h>
#include <efflux/mesh/gmsh_faces.h>

#include <map>
#include <vector>

namespace efflux::gmsh {

using PatchOfFace = std::map<FaceKey, int>;

/// Sorts the boundary faces into patches. Sets the groups and the number of patches of `mesh`,
/// and adds notes on what is ignored.
PatchOfFace form_patches(const File& file, const std::vector<FaceKey>& boundary, CoarseMesh& mesh);

}  // namespace efflux::gmsh
