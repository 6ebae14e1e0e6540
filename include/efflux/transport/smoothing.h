#pragma once

#include <efflux/transport/limiter.h>

namespace efflux {

/// A steady scalar is kept within its bounds by a further diffusivity, which Newton's method takes
/// as fixed. This doubles it in the cells that leave `allowed`, from a slight value up to that of
/// full upwinding. The limiter must have examined the scalar.
///
/// `smoothing` is on the pressure's nodes. Returns false if it has not changed. Collective.
template <int dim>
bool raise_smoothing(const Space<dim>& space, const Limiter<dim>& limiter, const Bounds& allowed,
                     const Vector& velocity, Vector& smoothing);

/// The share of those faces' area that has some. Collective.
template <int dim>
double smoothed_share(const std::vector<const BoundaryFace<dim>*>& faces, const Vector& smoothing);

}  // namespace efflux
