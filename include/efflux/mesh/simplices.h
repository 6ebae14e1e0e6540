#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Halves every edge of a mesh of simplices. The children of a cell follow each other. `vertices`
/// has a place for each vertex, and gains the middles of the straight edges between them.
void refine_simplices(CoarseMesh& mesh, std::vector<Coordinates>& vertices);

/// From this many on, a mesh is partitioned before it is refined further.
inline std::size_t simplices_to_share(unsigned n_ranks) {
  return std::size_t{200} * n_ranks;
}

/// A tetrahedron with three faces on the boundary has no velocity node inside the domain, and
/// nothing would fix the pressure at its tip. Each is cut into four round its centre.
void cut_corner_tetrahedra(CoarseMesh& mesh);

}  // namespace efflux
