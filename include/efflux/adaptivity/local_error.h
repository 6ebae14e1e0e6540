#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// For each cell, about the largest error with which the mesh interpolates the velocity there.
///
/// It comes from how far the cell's first and second derivatives are from their means at the nodes.
/// The first jump at odd degrees, and the second at even ones. Neither does in a flow that the mesh
/// holds exactly. Collective.
template <int dim>
Vector local_errors(const Space<dim>& space, const Vector& u);
/// The same for a scalar.
template <int dim>
Vector local_errors_of_scalar(const Space<dim>& space, const Vector& c);

/// For each cell, the most that u would change if the cell and its siblings became one. It is
/// infinite where they cannot.
template <int dim>
Vector coarsening_losses(const LocalMesh<dim>& mesh, const Vector& u, unsigned components = dim);

/// The largest difference between a component of u and the middle of its range. Unlike the top
/// speed, it is the same in every frame. Collective.
template <int dim>
double velocity_range(const Space<dim>& space, const Vector& u);

/// Spreads the cells' wanted levels of refinement downstream, less one for each `interval` that the
/// flow needs to get there. So what it carries finds the mesh refined in time. Collective.
template <int dim>
void spread_downstream(const Space<dim>& space, const Vector& u, double interval, Vector& levels);

}  // namespace efflux
