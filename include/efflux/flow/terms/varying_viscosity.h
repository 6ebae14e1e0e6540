#pragma once

#include <efflux/flow/terms/momentum_term.h>
#include <efflux/flow/terms/shear_rate.h>

namespace efflux {

/// The stress 2 nu eps(u), with a viscosity that follows the scalars, and the shear rate of the
/// known velocity w.
///
/// Where it rises with the rate, lagging it is unstable. So 2 kappa eps(u - w) is added there, with
/// kappa the rate times the law's derivative. In the open form, <nu grad u^T n, v> is taken off on
/// the natural boundary, so that nu grad u n is still what is given there.
template <int dim>
class VaryingViscosity : public MomentumTerm<dim> {
 public:
  VaryingViscosity(const Space<dim>& space, const Fluid& fluid);

  /// Throws SolveError if the viscosity is not positive.
  void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) override;
  void add_load(const KnownFlow& known, MomentumOperator<dim>& momentum,
                Vector& load) const override;
  /// It takes the floor of the shear rate as fixed.
  void differentiate(const KnownFlow& known, MomentumOperator<dim>& momentum) override;

  std::vector<unsigned> scalars() const override;
  void differentiate_by_scalars(const KnownFlow& known,
                                FieldCouplings<dim>& couplings) const override;

  /// At a point of the boundary, for the velocity u.
  double at(const typename BoundaryFace<dim>::GaussPoint& point, const Vector& u,
            const KnownFlow& known) const;

  double least() const { return least_; }
  /// With the floor of the shear rate that is in use.
  const Fluid& fluid() const { return fluid_; }

  /// After `differentiate`, the derivative of the logarithm of the operator's mean viscosity, which
  /// is the geometric one.
  double relative_change_of_mean(const Vector& change) const;

  /// Adds (2 grad w^T grad nu, grad z): what the stress's divergence has beside a curl.
  void add_pressure_load(const KnownFlow& known, const MomentumOperator<dim>& momentum,
                         Vector& load) const;

 private:
  /// Adds what an axisymmetric flow has in the derivative beside the tensor of rank one.
  static void add_hoop_derivative(const Batch<dim>& batch, unsigned q,
                                  const LinearViscosity<dim>& law,
                                  const typename LinearViscosity<dim>::Gradient& strain,
                                  const Simd& hoop_strain, TensorCoefficients<dim>& tensors);

  Simd kappa_at(const Batch<dim>& batch, unsigned q) const {
    return thickens_ ? kappa_[batch.first_point() + q] : Simd{};
  }

  const Space<dim>& space_;
  Fluid fluid_;
  std::vector<const BoundaryFace<dim>*> open_faces_;
  bool thickens_ = false;
  double least_ = 0;
  std::vector<Simd> kappa_;  ///< empty unless it thickens
  Vector mean_derivative_;   ///< local
};

}  // namespace efflux
