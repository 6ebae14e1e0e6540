#pragma once

#include <efflux/mesh/gmsh/file.h>

namespace efflux::gmsh {

/// Replaces the elements of this dimension by simplices that conform, and their tagged faces
/// likewise. If any element is curved, the simplices are quadratic.
void cut_into_simplices(File& file, unsigned dimension);

}  // namespace efflux::gmsh
