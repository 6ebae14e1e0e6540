#pragma once

#include <efflux/flow/forms/momentum_integrand.h>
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
    const Simd factor = delay != 0 ? delay / batch.weight(q) : Simd{};
    for (unsigned c = 0; c < components; ++c) {
      const Simd convection = along_wind(wind[q], u.unit_gradient[c], q);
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
  const Stabilization added = w.penalty ? stabilization[batch.index] : Stabilization{};
  const Simd grad_div = w.grad_div + added.grad_div;
  const Simd diffusion =
      w.viscosity + added.viscosity +
      (components == dim ? Simd{} : MomentumWeights::penalty_share * added.grad_div);
  const std::size_t first = std::size_t{batch.index} * n_points;
  const auto* const wind = w.convection ? &wind_[first] : nullptr;
  const Simd* const extra = artificial_viscosity.empty() ? nullptr : &artificial_viscosity[first];
  const Simd* const excess = w.viscosity_varies ? &excess_viscosity[first] : nullptr;
  constexpr double excess_share = components == dim ? 1 : 1 + 1.0 / dim;  // as in mean_viscosity
  const bool is_inlet = wind && added.has_delay;
  CellField<dim, components, Basis::velocity, Cell> along_streamlines(batch);
  if (is_inlet) {
    std::memcpy(along_streamlines.value, u.value, sizeof u.value);
    integrate_streamlines<dim>(batch, wind, added.delay, along_streamlines);
  }

  // The commonest terms get a loop of their own, with no branches.
  const auto at_points = [&](auto has_wind, auto has_rest, auto has_tensors)
      __attribute__((always_inline)) {
    constexpr bool may_couple = components == dim && decltype(has_rest)::value;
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
      viscosity = has_rest && excess ? viscosity + excess_share * excess[q] : viscosity;
      const Simd transposed = w.transposed_viscosity + (has_rest && excess ? excess[q] : Simd{});
      const PointWeights<Simd> at_point{w.mass * weight, viscosity * weight, transposed * weight,
                                        grad_div * weight, w.transposed_viscosity != 0};

      std::array<std::array<Simd, dim>, components> gradient;
      for (unsigned c = 0; c < components; ++c) {
        gradient[c] = u.gradient(map, c, q);
      }
      HoopTerms<Simd> hoop{};
      const bool has_hoop = may_couple && batch.is_axisymmetric();
      typename TensorCoefficients<dim>::Terms of_tensors;
      if constexpr (components == dim) {
        if (has_hoop) {
          hoop = hoop_terms(at_point, batch.inverse_radius(q), u.value[1][q], gradient);
        }
        std::array<Simd, dim> velocity;
        for (unsigned c = 0; c < dim; ++c) {
          velocity[c] = u.value[c][q];
        }
        if (has_tensors) {
          of_tensors = tensors.terms_at(batch, q, velocity, gradient);
        }
      }
#pragma GCC unroll 3
      for (unsigned c = 0; c < components; ++c) {
        const Simd convection = has_wind ? along_wind(wind[q], u.unit_gradient[c], q) : -Simd{};
        auto [value, flux] =
            momentum_integrand<may_couple>(at_point, c, u.value[c][q], convection, gradient);
        if (has_hoop) {
          value += c == 1 ? hoop.on_radial_value : Simd{};
          flux[c] += hoop.on_diagonal;
        }
        if constexpr (has_tensors) {
          value += weight * of_tensors.force[c];
          for (unsigned d = 0; d < dim; ++d) {
            flux[d] += weight * of_tensors.stress[c][d];
          }
        }
        u.value[c][q] = value;
        u.set_flux(map, c, q, flux);
      }
    }
  };
  u.differentiate();
  if (components == dim && w.has_tensors && !tensors.empty(batch)) {
    at_points(wind != nullptr, std::true_type(), std::true_type());
  } else if (wind && !couples && !extra && !excess && !batch.is_axisymmetric()) {
    at_points(std::true_type(), std::false_type(), std::false_type());
  } else {
    at_points(wind != nullptr, std::true_type(), std::false_type());
  }
  u.template test<true>();
  for (unsigned c = 0; is_inlet && c < components; ++c) {
    for (unsigned i = 0; i < u.n_nodes(); ++i) {
      u.value[c][i] += along_streamlines.value[c][i];
    }
  }
}

}  // namespace efflux
