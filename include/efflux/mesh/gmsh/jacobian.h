#pragma once

#include <efflux/mesh/gmsh/file.h>

namespace efflux::gmsh {

/// Sets `left_handed` on the elements of this dimension whose Jacobian is negative. Throws
/// InputError if a Jacobian vanishes or changes sign. It is sampled at the corners and the Gauss
/// points of each piece, with max(3, order + 1) points along each axis.
void find_handedness(File& file, unsigned dimension, bool split, const Cursor& in);

}  // namespace efflux::gmsh
