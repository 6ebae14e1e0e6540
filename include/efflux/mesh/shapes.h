// Public API.
#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Returns a rectangle or a box with cells[d] cells along axis d. Its boundaries 0 to 5 are left
/// and right (x), bottom and top (y), and in 3D back and front (z). With a grading g along an axis,
/// the cells in the middle are about g times as wide as those at both ends.
CoarseMesh box_mesh(unsigned dimension, const Coordinates& lower, const Coordinates& upper,
                    const std::array<unsigned, 3>& cells, const Coordinates& grading = {1, 1, 1});

/// Returns a disc of five cells, centred at the origin. Its boundary 0 is named wall.
CoarseMesh disc_mesh(double radius);

/// Returns the disc extruded from z = 0 to `length` in `layers` cells. Its boundaries 0 to 2 are
/// wall, inlet (z = 0) and outlet.
CoarseMesh pipe_mesh(double radius, double length, unsigned layers);

/// Returns the channel with a cylinder of the benchmark by Schaefer and Turek (1996). Its
/// boundaries 0 to 3 are inlet, outlet, walls and cylinder.
CoarseMesh cylinder_mesh(unsigned dimension);

}  // namespace efflux
