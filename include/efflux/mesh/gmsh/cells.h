#pragma once

#include <efflux/mesh/coarse_mesh.h>
#include <efflux/mesh/gmsh/file.h>
#include <efflux/mesh/gmsh/patches.h>

#include <memory>

namespace efflux::gmsh {

/// Sets the cells, the number of vertices and the chart of `mesh`. The chart keeps `file`.
void build_cells(std::shared_ptr<const File> file, bool split, const PatchOfFace& patch_of_face,
                 CoarseMesh& mesh);

}  // namespace efflux::gmsh
