#pragma once

#include <efflux/mesh/coarse_mesh.h>

namespace efflux {

/// Separates the two sides of each thin wall, which is a face between two cells that lies in a
/// patch. Each side gets its own vertices, so that the pressure may jump across the wall. Vertices
/// on a free edge of the wall stay shared.
void part_at_thin_walls(CoarseMesh& mesh);

}  // namespace efflux
