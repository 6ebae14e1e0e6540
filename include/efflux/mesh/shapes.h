// Public API.
#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Boundaries 0 to 5: left, right (x), bottom, top (y), back, front (z).
/// With grading g, the cells in the middle are about g times as wide as those at both ends.
CoarseMesh box_mesh(unsigned dimension, const Coordinates& lower, const Coordinates& upper,
                    const std::array<unsigned, 3>& cells, const Coordinates& grading = {1, 1, 1});

/// Five cells round the origin. Boundary 0: wall.
CoarseMesh disc_mesh(double radius);

/// The disc, carried from z = 0 to `length`. Boundaries 0 to 2: wall, inlet, outlet.
CoarseMesh pipe_mesh(double radius, double length, unsigned layers);

/// The channel of Schaefer and Turek (1996). Boundaries 0 to 3: inlet, outlet, walls, cylinder.
CoarseMesh cylinder_mesh(unsigned dimension);

}  // namespace efflux
