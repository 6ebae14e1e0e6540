#pragma once

#include <efflux/flow/boundary/natural_boundary.h>
#include <efflux/flow/motion/free_surface.h>
#include <efflux/flow/terms/momentum_term.h>

namespace efflux {

/// The pull of the free surfaces, -<sigma, div_s v>, which is the variation of their area and so
/// needs no curvature. Where a surface ends on a slip wall, that wall pulls with sigma cos(theta).
/// Where it leaves through an open boundary, the part that is cut off goes on pulling.
///
/// A time step adds what its own shift s of the surface changes in that pull and in the weight:
///
///   <sigma grad_s (s . n), grad_s (v . n)> + <(-f . n) s . n, v . n>.
///
/// That keeps the order, and lifts the limit that waves on the surface would set on the step.
template <int dim>
class SurfaceTension : public MomentumTerm<dim> {
 public:
  SurfaceTension(FreeSurface<dim>& surface, const Problem<dim>& problem)
      : surface_(surface), problem_(problem) {}

  void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) override;
  void add_load(const KnownFlow& known, MomentumOperator<dim>& momentum,
                Vector& load) const override;
  std::vector<unsigned> scalars() const override;
  void differentiate_by_scalars(const KnownFlow& known,
                                FieldCouplings<dim>& couplings) const override;

 private:
  using GaussPoint = typename BoundaryFace<dim>::GaussPoint;

  /// The part of the body force that holds the surface down.
  double weight_at(const GaussPoint& point, double time) const;
  typename FaceCoefficients<dim>::Springs springs_on(const BoundaryFace<dim>& face,
                                                     const KnownFlow& known, double rate) const;

  FreeSurface<dim>& surface_;
  const Problem<dim>& problem_;
  const Space<dim>& space_ = surface_.nodes().space;
  Vector unstretching_;  ///< the velocity at which the springs would be slack
};

/// Of all free surfaces. Collective.
template <int dim>
double largest_tension(const SurfaceNodes<dim>& surface, double time, const ScalarVectors& scalars);

/// The pressure that the tension causes under the surfaces, and 0 at the other nodes. Collective.
template <int dim>
Vector capillary_pressure(const SurfaceNodes<dim>& surface, const NaturalBoundary<dim>& natural,
                          const ScalarVectors& scalars);

}  // namespace efflux
