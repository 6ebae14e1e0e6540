#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The edge lengths that a new mesh of triangles or tetrahedra needs, as a view in Gmsh's .pos
/// format. Collective.
///
/// `errors` has each cell's error, in units of what the whole new mesh may have. The sizes spread
/// that evenly over the fewest cells. Lengths are divided by `scale`, as in the mesh's file.
template <int dim>
std::string size_field(const Space<dim>& space, const Vector& errors, double scale);

}  // namespace efflux
