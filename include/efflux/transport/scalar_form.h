#pragma once

#include <efflux/transport/scalar_boundary.h>
#include <efflux/transport/step_operator.h>

namespace efflux {

/// One scalar's equation R(u, c) = 0 with its derivatives, all from scalar_integrand and
/// ScalarBoundary. All calls are collective.
template <int dim>
class ScalarForm {
 public:
  /// `smoothing` is a further diffusivity on the pressure's nodes, which only a steady flow has.
  ScalarForm(const Space<dim>& space, const std::vector<Scalar>& scalars, unsigned index,
             const ScalarBoundary<dim>& boundary, const Vector& smoothing)
      : space_(space),
        scalars_(scalars),
        index_(index),
        boundary_(boundary),
        smoothing_(smoothing) {}

  /// Sets R as a local vector, and returns this rank's integral of the source. It sets the
  /// coefficients of `step`, if that is given. Throws SolveError if the diffusivity is negative.
  double residual(const KnownTransport& known, Vector& result,
                  StepOperator<dim>* step = nullptr) const;

  /// For a steady flow: adds R's derivatives by the scalars and, if `by_velocity`, by that. `mass`
  /// gets its derivative by dc/dt. Returns the mean diffusivity.
  double differentiate(const KnownTransport& known, bool by_velocity,
                       FieldCouplings<dim>& derivative, FieldCouplings<dim>& mass) const;

  /// Of the source and the given fluxes, if the scalar had this value everywhere. It includes 0.
  Bounds gains_at(const KnownTransport& known, double value) const;

 private:
  Simd smoothing_in(const Batch<dim>& batch) const;
  void prepare(const KnownTransport& known, StepOperator<dim>& step) const;

  const Space<dim>& space_;
  const std::vector<Scalar>& scalars_;
  unsigned index_;
  const ScalarBoundary<dim>& boundary_;
  const Vector& smoothing_;
};

}  // namespace efflux
