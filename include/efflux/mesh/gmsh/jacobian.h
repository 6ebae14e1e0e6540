#pragma once

#include <efflux/mesh/gmsh/file.h>

namespace efflux::gmsh {

/// Marks the left-handed elements of this dimension. Refuses one whose Jacobian vanishes or
/// changes sign among the corners and Gauss points of its pieces: order + 1 each way, at least 3.
void find_handedness(File& file, unsigned dimension, bool split, const Cursor& in);

}  // namespace efflux::gmsh
