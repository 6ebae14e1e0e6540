#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Refines a simplex mesh uniformly, each triangle into 4 and each tetrahedron into 8. The children
/// of a cell are numbered consecutively. `vertices` must hold the position of every vertex, and
/// gains the midpoints of the straight edges.
void refine_simplices(CoarseMesh& mesh, std::vector<Coordinates>& vertices);

/// Returns the number of cells from which a simplex mesh is partitioned before it is refined
/// further.
inline std::size_t simplices_to_share(unsigned n_ranks) {
  return std::size_t{200} * n_ranks;
}

/// Cuts each tetrahedron with three or more boundary faces into four around its centre. Such a cell
/// has no velocity node inside the domain, so nothing would determine the pressure at its tip.
void cut_corner_tetrahedra(CoarseMesh& mesh);

}  // namespace efflux
