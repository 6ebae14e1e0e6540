#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Bends the chart so that the boundary lies on the curves and surfaces in the bytes of a STEP
/// file, from which the mesh was made. Errors are InputErrors that begin with `file_name`. The
/// caller may share out the search for inverted cells: this call makes the part `share` of
/// `n_shares`.
void bend_to_cad_walls(CoarseMesh& mesh, const std::string& bytes, const std::string& file_name,
                       unsigned share = 0, unsigned n_shares = 1);

}  // namespace efflux
