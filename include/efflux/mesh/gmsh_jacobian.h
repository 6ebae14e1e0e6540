#pragma once

#include <efflux/mesh/gmsh_file.h>

namespace efflux::gmsh {

/// Marks the left-handed elements of this dimension. Refuses one whose Jacobian vanishes or
/// changes sign among the corners and 3-point Gauss points of its pieces.
void find_handedness(File& file, unsigned dimension, bool split, const Cursor& in);

}  // namespace efflux::gmsh
