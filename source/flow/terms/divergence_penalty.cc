#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/flow/forms/momentum_kernel.h>
#include <efflux/flow/terms/divergence_penalty.h>

namespace efflux {
namespace {

/// Noise is where h |div u| is above this share of the speed. It is above the roughness at which a
/// run warns, so that the damping does not hide a coarse mesh.
constexpr double noise_share = 0.4;

/// h. In a thin cell a larger gamma would lock the layers together.
template <int dim>
Simd penalty_length(const Batch<dim>& batch) {
  return -lane_wise_max(-batch.width(), -4 * batch.thickness());
}

/// Over each cell of a batch.
template <int dim, typename AtPoint>
[[gnu::always_inline]] inline Simd cell_mean(const Batch<dim>& batch, unsigned n_points,
                                             const AtPoint& value) {
  Simd mean{};
  for (unsigned q = 0; q < n_points; ++q) {
    mean += batch.unit_weight(q) * value(q);
  }
  return mean;
}

/// The mean of h^2 div a div b, for fields that have been differentiated.
template <int dim>
Simd mean_jumps(const Batch<dim>& batch, const CellField<dim, dim>& a,
                const CellField<dim, dim>& b) {
  return batch.width() * batch.width() * cell_mean<dim>(batch, batch.n_points(), [&](unsigned q) {
           return a.divergence(batch, q) * b.divergence(batch, q);
         });
}

/// The square of the noise's threshold over that of h div u; 1 in a cell with no noise.
Simd smoothness(const Simd& speed_square, const Simd& jump_square) {
  const Simd threshold = noise_share * noise_share * speed_square;
  return jump_square > threshold ? threshold / jump_square : 1 + Simd{};
}

Simd ratio_or_zero(const Simd& a, const Simd& b) {
  return b > 0 ? a / b : Simd{};
}

}  // namespace

template <int dim>
DivergencePenalty<dim>::DivergencePenalty(const Space<dim>& space, const Fluid& fluid,
                                          const double& weight, const double& fading_reynolds,
                                          const VaryingViscosity<dim>* varying)
    : space_(space),
      weight_(weight),
      fading_reynolds_(fading_reynolds),
      varying_(varying),
      // A whole traction may ask for the very gradient that the diffusion would flatten.
      inlet_faces_(space.faces_where([&](const BoundaryCondition<dim>& side) {
        return fluid.convection && side.is_open() && !side.guards_backflow() &&
               !has_whole_traction(side);
      })) {}

template <int dim>
std::vector<Simd> DivergencePenalty<dim>::entering_means(const Vector& u, const Vector& v) const {
  std::vector<Simd> means(space_.batches.size());
  for (const BoundaryFace<dim>* face : inlet_faces_) {
    for (const auto& point : face->points) {
      if (point.velocity(u) * point.normal < 0) {
        means[face->cell / simd_width][face->cell % simd_width] -=
            point.unit_weight() * (point.velocity(v) * point.normal);
      }
    }
  }
  return means;
}

/// It is smooth in time, as the solver's extrapolated guesses need.
template <int dim>
Simd DivergencePenalty<dim>::fading(const Batch<dim>& batch, const Simd& speed_square,
                                    double viscosity) const {
  const Simd square = speed_square * penalty_length<dim>(batch) * penalty_length<dim>(batch);
  const double threshold = std::pow(fading_reynolds_ * viscosity, 2);
  return threshold > 0 ? square / (square + threshold) : 1 + Simd{};
}

template <int dim>
void DivergencePenalty<dim>::linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) {
  momentum.weights.penalty = weight_ > 0;
  if (weight_ == 0) {
    return;
  }
  momentum.stabilization.resize(space_.batches.size());
  const std::vector<Simd> entering = entering_means(known.wind, known.wind);
  const bool is_its_wind = momentum.weights.convection && known.mesh_velocity.empty();
  for (const Batch<dim>& batch : space_.batches) {
    const Simd square =
        is_its_wind
            ? momentum.wind_square_in(batch)
            : with_fastest_cell(space_.reference, [&](auto cell) {
                const CellField<dim, dim, Basis::velocity, decltype(cell)> u(batch, known.wind);
                return cell_mean<dim>(batch, cell.n_points(),
                                      [&](unsigned q) { return u.norm_square(q); });
              });
    const Simd speed = lane_wise_sqrt(square);
    const Simd share = fading(batch, square, momentum.weights.viscosity);
    Stabilization& added = momentum.stabilization[batch.index];
    added = {weight_ * share * penalty_length<dim>(batch) * speed, Simd{}, Simd{},
             lane_max(entering[batch.index]) > 0};
    if (space_.reference.degree > 2) {
      CellField<dim, dim> u(batch, known.wind);
      u.differentiate();
      const Simd noise = 1 - smoothness(square, mean_jumps<dim>(batch, u, u));
      added.viscosity = added.grad_div * noise * noise;
    }
    if (added.has_delay) {
      added.delay =
          ratio_or_zero(share * entering[batch.index], speed) * momentum.crossing_time(batch) / 2;
    }
  }
}

/// delta ((change . grad) u, (u . grad) v) + delta ((u . grad) u, (change . grad) v)
template <int dim>
void DivergencePenalty<dim>::differentiate(const KnownFlow& known,
                                           MomentumOperator<dim>& momentum) {
  for (const Batch<dim>& batch : space_.batches) {
    if (weight_ == 0 || !momentum.stabilization[batch.index].has_delay) {
      continue;
    }
    const Simd delay = momentum.stabilization[batch.index].delay;
    CellField<dim, dim> u(batch, known.wind);
    u.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto gradient = gradient_at<dim>(u, batch, q);
      Simd* const block =
          momentum.tensors.at(TensorCoefficients<dim>::stress_by_velocity, batch, q);
      for (unsigned k = 0; k < dim * dim * dim; ++k) {
        const unsigned c = k / (dim * dim);
        const unsigned d = k / dim % dim;
        const Simd part = delay * gradient[c][k % dim];
        block[k] += part * u.value[d][q];
        block[(c * dim + d) * dim + d] += part * u.value[k % dim][q];
      }
    }
  }
}

template <int dim>
auto DivergencePenalty<dim>::change_in(const Batch<dim>& batch,
                                       const MomentumOperator<dim>& momentum, const Vector& u,
                                       const Vector& change, const Simd& of_entering,
                                       double of_viscosity) const -> Stabilization {
  CellField<dim, dim> a(batch, u);
  CellField<dim, dim> b(batch, change);
  const auto mean = [&](const auto& value) {
    return cell_mean<dim>(batch, batch.n_points(), value);
  };
  const Simd square = mean([&](unsigned q) { return a.norm_square(q); });
  // Each name with "of" is a relative change.
  const Simd of_speed = ratio_or_zero(mean([&](unsigned q) {
                                        Simd product{};
                                        for (unsigned c = 0; c < dim; ++c) {
                                          product += a.value[c][q] * b.value[c][q];
                                        }
                                        return product;
                                      }),
                                      square);
  const Simd of_fading =
      2 * (1 - fading(batch, square, momentum.weights.viscosity)) * (of_speed - of_viscosity);

  const Stabilization& now = momentum.stabilization[batch.index];
  Stabilization result{now.grad_div * (of_speed + of_fading),
                       now.viscosity * (of_speed + of_fading), Simd{}, now.has_delay};
  if (space_.reference.degree > 2) {
    a.differentiate();
    b.differentiate();
    const Simd jump_square = mean_jumps<dim>(batch, a, a);
    const Simd smooth = smoothness(square, jump_square);
    const Simd of_smooth =
        2 * (of_speed - ratio_or_zero(mean_jumps<dim>(batch, a, b), jump_square));
    result.viscosity -= 2 * now.grad_div * (1 - smooth) * smooth * of_smooth;
  }
  if (now.has_delay) {
    // The square in cell widths is a quadratic form, so its derivative is a central difference.
    const auto widths_square = [&](const Simd& step) {
      return mean([&](unsigned q) {
        auto unit = a.in_cell_widths(batch.map(q), q);
        for (unsigned e = 0; e < dim; ++e) {
          unit[e] += step * b.in_cell_widths(batch.map(q), q)[e];
        }
        return space_.reference.square_in_widths(unit);
      });
    };
    const Simd step =
        lane_wise_sqrt(ratio_or_zero(square, mean([&](unsigned q) { return b.norm_square(q); })));
    const Simd of_crossing =
        ratio_or_zero(widths_square(-step) - widths_square(step), 4 * step * widths_square(Simd{}));
    result.delay = now.delay * (of_fading + of_entering - of_speed + of_crossing);
  }
  return result;
}

template <int dim>
void DivergencePenalty<dim>::add_nonlocal_derivative(const KnownFlow& known,
                                                     const MomentumOperator<dim>& momentum,
                                                     const Vector& change, Vector& result) const {
  if (weight_ == 0) {
    return;
  }
  // The products below are with the wind, so this is the derivative by the wind.
  const double of_viscosity = varying_ != nullptr && known.inertia > 0
                                  ? varying_->relative_change_of_mean(change) / known.inertia
                                  : 0;
  const std::vector<Simd> entering = entering_means(known.wind, known.wind);
  const std::vector<Simd> entering_change = entering_means(known.wind, change);
  for (const Batch<dim>& batch : space_.batches) {
    const Stabilization added =
        change_in(batch, momentum, known.wind, change,
                  ratio_or_zero(entering_change[batch.index], entering[batch.index]), of_viscosity);
    if (added.has_delay) {
      CellField<dim, dim> u(batch, known.wind);
      integrate_streamlines<dim>(batch, momentum.wind_in(batch), added.delay, u);
      u.add_to(batch, result);
    }
    CellField<dim, dim> u(batch, known.wind);
    u.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const PointWeights<Simd> weights{Simd{}, batch.weight(q) * added.viscosity, Simd{},
                                       batch.weight(q) * added.grad_div, false};
      const auto gradient = gradient_at<dim>(u, batch, q);
      const HoopTerms<Simd> hoop =
          batch.is_axisymmetric()
              ? hoop_terms(weights, batch.inverse_radius(q), u.value[1][q], gradient)
              : HoopTerms<Simd>{};
      for (unsigned c = 0; c < dim; ++c) {
        auto flux = momentum_integrand<true>(weights, c, Simd{}, Simd{}, gradient).flux;
        flux[c] += hoop.on_diagonal;
        u.set_flux(batch.map(q), c, q, flux);
        u.value[c][q] = c == 1 ? hoop.on_radial_value : Simd{};
      }
    }
    u.template test<true>();
    u.add_to(batch, result);
  }
}

template class DivergencePenalty<2>;
template class DivergencePenalty<3>;

}  // namespace efflux
