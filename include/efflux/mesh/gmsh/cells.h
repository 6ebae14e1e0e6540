#pragma once

#include <efflux/mesh/coarse_mesh.h>
#include <efflux/mesh/gmsh/file.h>
#include <efflux/mesh/gmsh/patches.h>

#include <memory>

namespace efflux::gmsh {

/// Turns the elements of `file` into the cells of `mesh`, and sets its number of vertices and its
/// chart. With `split`, each element gives one cell at each corner. The chart keeps `file` alive.
void build_cells(std::shared_ptr<const File> file, bool split, const PatchOfFace& patch_of_face,
                 CoarseMesh& mesh);

}  // namespace efflux::gmsh
