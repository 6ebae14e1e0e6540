#pragma once

#include <array>
#include <cstddef>

namespace efflux {

/// The coefficients of the momentum operator at a Gauss point, times its quadrature weight. `Real`
/// is a SIMD pack of either precision.
template <typename Real>
struct PointWeights {
  Real mass;
  Real viscosity;
  Real transposed_viscosity;
  Real grad_div;
  bool has_transposed = true;  ///< false saves the work where that viscosity is 0
};

/// What multiplies one component of the test function, and what multiplies its gradient.
template <typename Real, std::size_t dim>
struct Integrand {
  Real value;
  std::array<Real, dim> flux;
};

/// (w . grad) u of one component at the Gauss point q, from the wind in unit coordinates.
template <typename Real, std::size_t dim, typename UnitGradient>
[[gnu::always_inline]] inline Real along_wind(const std::array<Real, dim>& wind,
                                              const UnitGradient& unit_gradient, unsigned q) {
  Real sum = wind[0] * unit_gradient[0][q];
  for (unsigned e = 1; e < dim; ++e) {
    sum += wind[e] * unit_gradient[e][q];
  }
  return sum;
}

/// The weak form of the momentum operator, for component c at one point:
///
///   (mass u + (w . grad) u) . v
///   + (viscosity grad u + transposed_viscosity grad u^T + grad_div (div u) I) : grad v.
///
/// The products in both precisions, the residual and the matrices all come from here. Without
/// `couples`, it leaves out the last two terms, which mix the components.
template <bool couples, typename Real, std::size_t dim, std::size_t components>
[[gnu::always_inline]] inline Integrand<Real, dim> momentum_integrand(
    const PointWeights<Real>& weights, unsigned c, const Real& value, const Real& convection,
    const std::array<std::array<Real, dim>, components>& gradient) {
  Integrand<Real, dim> result;
  result.value = weights.mass * value + convection;
  for (unsigned d = 0; d < dim; ++d) {
    result.flux[d] = weights.viscosity * gradient[c][d];
  }
  if constexpr (couples) {
    Real divergence = gradient[0][0];
    for (unsigned d = 1; d < dim; ++d) {
      divergence += gradient[d][d];
    }
    result.flux[c] += weights.grad_div * divergence;
    if (weights.has_transposed) {
      for (unsigned d = 0; d < dim; ++d) {
        result.flux[d] += weights.transposed_viscosity * gradient[d][c];
      }
    }
  }
  return result;
}

/// What an axisymmetric flow adds to that form, with e = u_r / r:
///
///   (viscosity + transposed_viscosity) e v_r / r + grad_div (div u div v - the same in the plane).
template <typename Real>
struct HoopTerms {
  Real on_radial_value;
  Real on_diagonal;  ///< of the test function's gradient
};

template <typename Real, std::size_t dim>
[[gnu::always_inline]] inline HoopTerms<Real> hoop_terms(
    const PointWeights<Real>& weights, const Real& inverse_radius, const Real& radial_velocity,
    const std::array<std::array<Real, dim>, dim>& gradient) {
  const Real strain = inverse_radius * radial_velocity;
  const Real divergence = gradient[0][0] + gradient[1][1] + strain;
  return {inverse_radius * ((weights.viscosity + weights.transposed_viscosity) * strain +
                            weights.grad_div * divergence),
          weights.grad_div * strain};
}

}  // namespace efflux
