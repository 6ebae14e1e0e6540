#pragma once

#include <efflux/flow/sensitivity.h>
#include <efflux/transport/scalar_boundary.h>

namespace efflux {

/// Measures how fast a scalar leaves through each patch. All calls are collective.
///
/// Where its value is given, the diffused part is the equation's residual at those nodes. That is
/// more accurate than the gradient there, and closes the balance. Of the swirl it measures r w,
/// which is the angular momentum, so the diffused part is the torque on the wall.
template <int dim>
class BoundaryFluxes {
 public:
  BoundaryFluxes(const Space<dim>& space, const std::vector<Scalar>& scalars, unsigned index,
                 const ScalarBoundary<dim>& boundary)
      : space_(space), scalar_(scalars[index]), index_(index), boundary_(boundary) {}

  /// For each patch. A split step loses a little fluid, and so do given velocities that do not
  /// balance. That is made up where the fluid leaves, so that a constant has no net flux.
  std::vector<double> carried(const KnownTransport& known) const;

  /// For each patch. `residual` is assembled, and is needed at the given nodes alone. Without one,
  /// it takes the gradient.
  std::vector<double> diffused(const KnownTransport& known, const Vector* residual) const;

  /// Adds factor times the derivative of the flux through some patches, for a steady flow.
  void add_derivative(const KnownTransport& known, const std::vector<unsigned>& patches,
                      double factor, bool with_carried, Sensitivity& sum) const;

 private:
  using Face = BoundaryFace<dim>;
  using GaussPoint = typename Face::GaussPoint;

  double arm(const Point<dim>& x) const { return scalar_.is_swirl ? x[1] : 1; }
  bool may_cross(const Face& face) const;
  /// The inward flux in the equation's own form, from the gradient.
  double from_gradient(const KnownTransport& known, const GaussPoint& point) const;
  /// How far the residual counts on a face, from 0 to 1. Where the fluid enters much faster than
  /// it diffuses, a step's residual is only the error with which the first cell takes up a front.
  double trust(const KnownTransport& known, const Face& face) const;
  /// Calls visit(node, weight) for the face's nodes, or their masters. The weights add up to about
  /// its area.
  template <typename Visit>
  void for_each_share(const Face& face, const Visit& visit) const;
  /// The sums of those weights over the faces with given values.
  Vector given_areas() const;

  const Space<dim>& space_;
  const Scalar& scalar_;
  unsigned index_;
  const ScalarBoundary<dim>& boundary_;
};

}  // namespace efflux
