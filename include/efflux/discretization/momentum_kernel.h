#pragma once

#include <efflux/discretization/momentum_operator.h>

namespace efflux {

/// The weak form on one batch: from u at the Gauss points to integrals against shape functions.
template <int dim>
template <int components>
[[gnu::always_inline]] inline void MomentumOperator<dim>::integrate(
    const MomentumTerms& weights, const Batch<dim>& batch, CellField<dim, components>& u) const {
  const MomentumTerms w = weights;
  const bool couples = components == dim && (w.transposed_viscosity != 0 || w.grad_div != 0);
  const std::size_t first = std::size_t{batch.index} * n_points<dim>;
  const auto* const wind = w.convection ? &wind_[first] : nullptr;
  const Simd* const extra = artificial_viscosity_.empty() ? nullptr : &artificial_viscosity_[first];

  u.differentiate();
  for (unsigned q = 0; q < n_points<dim>; ++q) {
    const auto& map = batch.map(q);
    const Simd weight = batch.weight(q);
    const Simd viscosity = weight * (extra ? w.viscosity + extra[q] : w.viscosity + Simd{});

    std::array<std::array<Simd, dim>, components> gradient;
    std::array<std::array<Simd, dim>, components> flux;
    for (unsigned c = 0; c < components; ++c) {
      gradient[c] = u.gradient(map, c, q);
      Simd value = w.mass * weight * u.value[c][q];
      for (unsigned d = 0; d < dim; ++d) {
        flux[c][d] = viscosity * gradient[c][d];
        if (wind) {
          value += wind[q][d] * u.slope[c][d][q];
        }
      }
      u.value[c][q] = value;
    }
    if constexpr (components == dim) {
      if (couples) {
        Simd divergence{};
        for (unsigned c = 0; c < dim; ++c) {
          divergence += gradient[c][c];
        }
        for (unsigned c = 0; c < dim; ++c) {
          flux[c][c] += w.grad_div * weight * divergence;
          for (unsigned d = 0; d < dim; ++d) {
            flux[c][d] += w.transposed_viscosity * weight * gradient[d][c];
          }
        }
      }
    }
    for (unsigned c = 0; c < components; ++c) {
      u.set_flux(map, c, q, flux[c]);
    }
  }
  u.template test<true>();
}

}  // namespace efflux
