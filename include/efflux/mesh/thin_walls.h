#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Where a face between two cells is in a patch, gives each side its own vertices, so that the
/// pressure may jump. Those on a free edge of such a wall stay shared.
void part_at_thin_walls(CoarseMesh& mesh);

}  // namespace efflux
