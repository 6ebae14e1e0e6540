#pragma once

#include <efflux/discretization/space.h>
#include <efflux/flow/forms/tensor_coefficients.h>
#include <efflux/flow/local_flow.h>

namespace efflux {

/// grad u + grad u^T at a Gauss point, for a field that has been differentiated.
template <int dim>
typename TensorCoefficients<dim>::Gradient twice_strain(const CellField<dim, dim>& u,
                                                        const Batch<dim>& batch, unsigned q) {
  const auto gradient = gradient_at<dim>(u, batch, q);
  auto sum = gradient;
  for (unsigned k = 0; k < dim * dim; ++k) {
    sum[k / dim][k % dim] += gradient[k % dim][k / dim];
  }
  return sum;
}

/// The entries of grad u + grad u^T in which the swirl w shears: dw/dx, and dw/dr - w/r.
template <int dim>
std::array<Simd, dim> swirl_strain(const CellField<dim, 1>& w, const Batch<dim>& batch,
                                   unsigned q) {
  std::array<Simd, dim> strain = w.gradient(batch.map(q), 0, q);
  strain[1] -= w.value[0][q] * batch.inverse_radius(q);
  return strain;
}

/// sqrt(2 eps(u) : eps(u)) at every Gauss point, batch after batch.
template <int dim>
std::vector<Simd> shear_rates(const Space<dim>& space, const Fluid& fluid, const Vector& u,
                              const ScalarVectors& scalars);

/// The scalars that the viscosity depends on, at the Gauss points of one batch.
template <int dim>
class ScalarsInLaw {
 public:
  ScalarsInLaw(const Fluid& fluid, const Batch<dim>& batch, const ScalarVectors& scalars);

  /// As Fluid::viscosity_at_rate takes them.
  double* at(unsigned q, unsigned lane) { return values_.data() + (q * simd_width + lane) * n_; }

 private:
  std::size_t n_;
  std::vector<double> values_;
};

/// The derivative of the viscosity by the velocity's gradient is this times E = grad u + grad u^T.
/// It takes the floor of the shear rate as fixed.
double viscosity_derivative_factor(const Fluid& fluid, double rate, const double* scalars);

/// The stress nu E at a Gauss point, made linear: it changes by
///
///   viscosity dE + factor (E : dE / 2) direction.
template <int dim>
struct LinearViscosity {
  using Gradient = typename TensorCoefficients<dim>::Gradient;

  /// The direction is E. But where the fluid thins and a `dual_stress` is given, it is that stress
  /// over the viscosity, cut to the length of E so that the derivative stays positive.
  LinearViscosity(const Fluid& fluid, const Simd& rate, ScalarsInLaw<dim>& scalars, unsigned q,
                  const Gradient& strain, const Simd* dual_stress);

  Simd viscosity;
  Simd factor;
  Gradient direction;
};

/// Whether the fluid's law has no positive and finite value at rest, as a power law has none.
bool needs_shear_floor(const Fluid& fluid);

/// The one rule for Fluid::least_shear_rate, which the steps and the output share. It is a small
/// share of the top rate or, if all is at rest, `rest_rate`. Collective.
void set_shear_floor(Fluid& fluid, const std::vector<Simd>& rates, double rest_rate);

}  // namespace efflux
