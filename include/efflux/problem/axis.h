#pragma once

#include <efflux/mesh/coarse_mesh.h>

#include <string>
#include <vector>

namespace efflux {

/// Returns the patches of a 2D mesh that lie on y = 0. A patch that lies there only in part gives
/// that part to a new boundary. Throws an InputError that begins with `where` if the mesh reaches
/// below that axis.
std::vector<unsigned> separate_axis(CoarseMesh& mesh, const std::string& where);

}  // namespace efflux
