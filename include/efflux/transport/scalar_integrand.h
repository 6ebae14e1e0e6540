#pragma once

#include <efflux/transport/scalar_on_batch.h>

namespace efflux {

/// A scalar's weak form at one point, without the quadrature weight.
template <int dim, typename Real>
struct ScalarIntegrand {
  Real value;                  ///< multiplies the test function
  std::array<Real, dim> flux;  ///< multiplies its gradient
};

/// What carries a scalar at one point.
template <int dim, typename Real>
struct Streamline {
  std::array<Real, dim> wind;       ///< w
  std::array<Real, dim> in_widths;  ///< w in unit coordinates
  Real delay;                       ///< tau
};

template <int dim, typename Real, typename At>
[[gnu::always_inline]] inline Streamline<dim, Real> streamline_at(const ScalarOnBatch<dim>& given,
                                                                  const Batch<dim>& batch,
                                                                  unsigned q, const At& at,
                                                                  const Real& diffusivity) {
  const KnownTransport& known = given.known;
  Streamline<dim, Real> result;
  for (unsigned d = 0; d < dim; ++d) {
    result.wind[d] =
        known.share_for(given.scalar) * at(d, Jet<dim>::value) - given.mesh_velocity(d, q);
  }
  // tau is the shortest of the step, half the time from node to node, and that of diffusion.
  Real widths_square{};
  Real widths_sum{};
  for (unsigned e = 0; e < dim; ++e) {
    Real& widths = result.in_widths[e] = batch.map(q).inverse[e][0] * result.wind[0];
    for (unsigned d = 1; d < dim; ++d) {
      widths += batch.map(q).inverse[e][d] * result.wind[d];
    }
    widths_square += widths * widths;
    widths_sum += widths;
  }
  const ReferenceCell<dim>& reference = batch.reference();
  if (reference.kind.is_simplex) {
    widths_square = 0.5 * (widths_square + widths_sum * widths_sum);
  }
  const Real diffusion = given.diffusion_per_diffusivity * diffusivity;
  result.delay =
      inverse_or_zero(lane_wise_sqrt(4.0 * reference.degree * reference.degree * widths_square +
                                     diffusion * diffusion + (known.mass * known.mass + Simd{})));
  return result;
}

/// The weak form with streamline upwinding (SUPG), where r is the equation's own residual:
///
///   (Dc + w . grad c - s + (c - I c) div w, v) + ((kappa + smoothing) grad c + tau r w, grad v),
///   r = Dc + w . grad c - div(kappa grad c) - s.
///
/// The velocity is solenoidal against the pressure space alone, and I interpolates in that space.
/// So the term with I makes a steady flow conserve c, and still keep a constant.
///
/// Real is Simd or Dual. at(field, part) gives the fields, and `rate` is Dc.
template <int dim, typename Real, typename At>
[[gnu::always_inline]] inline ScalarIntegrand<dim, Real> scalar_integrand(
    const ScalarOnBatch<dim>& given, const Batch<dim>& batch, unsigned q, const At& at,
    const Streamline<dim, Real>& streamline, const Real& rate, const Real& diffusivity,
    const Real& source, const Simd& smoothing) {
  using Part = Jet<dim>;
  const KnownTransport& known = given.known;
  const double share = known.share_for(given.scalar);
  const unsigned own = given.own_field;
  const Real c = at(own, Part::value);

  ScalarIntegrand<dim, Real> result;
  std::array<Real, dim> gradient;
  result.value = rate - source;
  for (unsigned d = 0; d < dim; ++d) {
    gradient[d] = at(own, Part::gradient(d));
    result.value += streamline.wind[d] * gradient[d];
  }
  Real laplacian = at(own, Part::laplacian);
  Real hoop_stress{};
  if (dim == 2 && given.scalar.is_swirl) {
    const Real turning = batch.inverse_radius(q) * c;
    result.value += share * at(1, Part::value) * turning;
    laplacian = laplacian - batch.inverse_radius(q) * turning;
    gradient[1] = known.has_whole_stress() ? gradient[1] - turning : gradient[1];
    hoop_stress = batch.inverse_radius(q) * diffusivity *
                  (known.has_whole_stress() ? -1.0 * gradient[1] : turning);
  }
  Real residual = result.value - diffusivity * laplacian;
  for (unsigned d = 0; d < dim; ++d) {
    residual = residual - given.diffusivity_gradient(d, q) * gradient[d];
  }

  for (unsigned d = 0; d < dim; ++d) {
    result.flux[d] =
        (diffusivity + smoothing) * gradient[d] + streamline.delay * residual * streamline.wind[d];
  }
  result.value += hoop_stress;
  if (known.is_steady()) {
    Real divergence =
        batch.is_axisymmetric() ? batch.inverse_radius(q) * at(1, Part::value) : Real{};
    for (unsigned d = 0; d < dim; ++d) {
      divergence += at(d, Part::gradient(d));
    }
    result.value += share * divergence * at(own, Part::fine_scales);
  }
  return result;
}

}  // namespace efflux
