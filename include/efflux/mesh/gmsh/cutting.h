#pragma once

#include <efflux/mesh/gmsh/file.h>

namespace efflux::gmsh {

/// Replaces the elements of this dimension by conforming triangles or tetrahedra. In 3D it also
/// cuts the surface elements, which carry the boundary groups, to match. The simplices are
/// quadratic if any element has an order above 1.
void cut_into_simplices(File& file, unsigned dimension);

}  // namespace efflux::gmsh
