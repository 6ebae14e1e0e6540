#pragma once

#include <efflux/flow/forms/momentum_operator.h>

namespace efflux {

/// delta ((w . grad) u, (w . grad) v). Few batches have it, so it stays out of the main loop.
template <int dim, int components, typename Cell>
[[gnu::noinline]] void integrate_streamlines(const Batch<dim>& batch,
                                             const std::array<Simd, std::size_t{dim}>* wind,
                                             const Simd& delay,
                                             CellField<dim, components, Basis::velocity, Cell>& u) {
  u.differentiate();
  u.clear();
  for (unsigned q = 0; q < u.n_points(); ++q) {
    const Simd factor = delay > 0 ? delay / batch.weight(q) : Simd{};
    for (unsigned c = 0; c < components; ++c) {
      Simd convection{};
      for (unsigned d = 0; d < dim; ++d) {
        convection += wind[q][d] * u.unit_gradient[c][d][q];
      }
      for (unsigned d = 0; d < dim; ++d) {
        u.unit_gradient[c][d][q] = factor * convection * wind[q][d];
      }
    }
  }
  u.template test<true>();
}

/// The weak form on one batch: from u at the Gauss points to integrals against shape functions.
template <int dim>
template <int components, typename Cell>
[[gnu::always_inline]] inline void MomentumOperator<dim>::integrate(
    const MomentumWeights& chosen, const Batch<dim>& batch,
    CellField<dim, components, Basis::velocity, Cell>& u) const {
  const unsigned n_points = u.n_points();
  const MomentumWeights w = chosen;
  const bool couples =
      components == dim && (w.transposed_viscosity != 0 || w.grad_div != 0 || w.penalty);
  const Simd penalty = w.penalty ? penalty_[batch.index] : Simd{};
  const Simd grad_div = w.grad_div + penalty;
  const Simd diffusion = w.viscosity + (w.penalty ? noise_viscosity_[batch.index] : Simd{}) +
                         (components == dim ? Simd{} : MomentumWeights::penalty_share * penalty);
  const std::size_t first = std::size_t{batch.index} * n_points;
  const auto* const wind = w.convection ? &wind_[first] : nullptr;
  const Simd* const extra = artificial_viscosity_.empty() ? nullptr : &artificial_viscosity_[first];
  const Simd* const excess = varying_viscosity ? varying_viscosity->excess_in(batch) : nullptr;
  constexpr double excess_share = components == dim ? 1 : 1 + 1.0 / dim;  // as in mean_viscosity
  const bool is_inlet = w.penalty && wind && has_delay_[batch.index];
  CellField<dim, components, Basis::velocity, Cell> along_streamlines(batch);
  if (is_inlet) {
    std::memcpy(along_streamlines.value, u.value, sizeof u.value);
    integrate_streamlines<dim>(batch, wind, streamline_delay_[batch.index], along_streamlines);
  }

  // The commonest terms get a loop of their own, with no branches.
  const auto at_points = [&](auto has_wind, auto has_rest) __attribute__((always_inline)) {
    for (unsigned q = 0; q < n_points; ++q) {
      if (dim == 3 && components == dim) {  // for the next batch
        if (!batch.is_affine()) {
          prefetch(&batch.map(q) + n_points);
        }
        if (has_wind) {
          prefetch(wind + n_points + q);
        }
      }
      const auto map = batch.loaded_map(q);
      const Simd weight = batch.unit_weight(q) * map.determinant;
      Simd viscosity = has_rest && extra ? diffusion + extra[q] : diffusion;
      viscosity = weight * (has_rest && excess ? viscosity + excess_share * excess[q] : viscosity);

      std::array<std::array<Simd, dim>, components> gradient;
      std::array<std::array<Simd, dim>, components> flux;
      for (unsigned c = 0; c < components; ++c) {
        gradient[c] = u.gradient(map, c, q);
        Simd value = w.mass * weight * u.value[c][q];
        for (unsigned d = 0; d < dim; ++d) {
          flux[c][d] = viscosity * gradient[c][d];
          if (has_wind) {
            value += wind[q][d] * u.unit_gradient[c][d][q];
          }
        }
        u.value[c][q] = value;
      }
      if constexpr (components == dim && decltype(has_rest)::value) {
        const Simd transposed = weight * (w.transposed_viscosity + (excess ? excess[q] : Simd{}));
        Simd divergence{};
        for (unsigned c = 0; c < dim; ++c) {
          divergence += gradient[c][c];
        }
        for (unsigned c = 0; c < dim; ++c) {
          flux[c][c] += grad_div * weight * divergence;
          for (unsigned d = 0; d < dim && w.transposed_viscosity != 0; ++d) {
            flux[c][d] += transposed * gradient[d][c];
          }
        }
      }
      for (unsigned c = 0; c < components; ++c) {
        u.set_flux(map, c, q, flux[c]);
      }
    }
  };
  u.differentiate();
  if (wind && !couples && !extra && !excess) {
    at_points(std::true_type(), std::false_type());
  } else {
    at_points(wind != nullptr, std::true_type());
  }
  u.template test<true>();
  for (unsigned c = 0; is_inlet && c < components; ++c) {
    for (unsigned i = 0; i < u.n_nodes(); ++i) {
      u.value[c][i] += along_streamlines.value[c][i];
    }
  }
}

}  // namespace efflux
