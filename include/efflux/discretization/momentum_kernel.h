#pragma once

#include <efflux/discretization/momentum_operator.h>

namespace efflux {

/// The weak form on one batch: from u at the Gauss points to integrals against shape functions.
template <int dim>
template <int components>
[[gnu::always_inline]] inline void MomentumOperator<dim>::integrate(
    const MomentumTerms& weights, const Batch<dim>& batch, CellField<dim, components>& u) const {
  const MomentumTerms w = weights;
  const Simd penalty = w.penalty ? penalty_[batch.index] : Simd{};
  const Simd grad_div = w.grad_div + penalty;
  const Simd diffusion =
      w.viscosity + (components == dim ? Simd{} : MomentumTerms::penalty_share * penalty);
  const std::size_t first = std::size_t{batch.index} * n_points<dim>;
  const auto* const wind = w.convection ? &wind_[first] : nullptr;
  const Simd* const extra = artificial_viscosity_.empty() ? nullptr : &artificial_viscosity_[first];
  const bool is_inlet = w.penalty && wind && !streamline_delay_[batch.index].empty();
  const Simd* const delay = is_inlet ? streamline_delay_[batch.index].data() : nullptr;

  u.differentiate();
  for (unsigned q = 0; q < n_points<dim>; ++q) {
    const auto& map = batch.map(q);
    const Simd weight = batch.weight(q);
    const Simd viscosity = weight * (extra ? diffusion + extra[q] : diffusion);

    std::array<std::array<Simd, dim>, components> gradient;
    std::array<std::array<Simd, dim>, components> flux;
    std::array<Simd, components> convection{};
    for (unsigned c = 0; c < components; ++c) {
      gradient[c] = u.gradient(map, c, q);
      for (unsigned d = 0; d < dim; ++d) {
        flux[c][d] = viscosity * gradient[c][d];
        if (wind) {
          convection[c] += wind[q][d] * u.slope[c][d][q];
        }
      }
      u.value[c][q] = w.mass * weight * u.value[c][q] + convection[c];
    }
    if constexpr (components == dim) {
      if (w.grad_div != 0 || w.penalty) {
        Simd divergence{};
        for (unsigned c = 0; c < dim; ++c) {
          divergence += gradient[c][c];
        }
        for (unsigned c = 0; c < dim; ++c) {
          flux[c][c] += grad_div * weight * divergence;
        }
      }
      if (w.transposed_viscosity != 0) {
        for (unsigned c = 0; c < dim; ++c) {
          for (unsigned d = 0; d < dim; ++d) {
            flux[c][d] += w.transposed_viscosity * weight * gradient[d][c];
          }
        }
      }
    }
    for (unsigned c = 0; c < components; ++c) {
      u.set_flux(map, c, q, flux[c]);
    }
    for (unsigned c = 0; delay && c < components; ++c) {
      for (unsigned e = 0; e < dim; ++e) {
        u.slope[c][e][q] += delay[q] * convection[c] * wind[q][e];
      }
    }
  }
  u.template test<true>();
}

}  // namespace efflux
