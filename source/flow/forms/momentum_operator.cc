#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/flow/forms/momentum_kernel.h>

#include <cmath>

namespace efflux {

template <int dim>
void MomentumOperator<dim>::set_wind(const Vector& wind) {
  assert(space.velocity_nodes.fits(wind, dim) && space.velocity_nodes.is_complete(wind));
  wind_.resize(space.batches.size() * space.reference.weights.size());
  wind_squares_.resize(space.batches.size());
  with_fastest_cell(space.reference, [&](auto cell) {
    auto* next = wind_.data();
    for (const Batch<dim>& batch : space.batches) {
      const CellField<dim, dim, Basis::velocity, decltype(cell)> w(batch, wind);
      Simd square{};
      for (unsigned q = 0; q < cell.n_points(); ++q, ++next) {
        square += batch.unit_weight(q) * w.norm_square(q);
        const auto in_widths = w.in_cell_widths(batch.map(q), q);
        const Simd weight = batch.weight(q);
        for (unsigned e = 0; e < dim; ++e) {
          (*next)[e] = weight * in_widths[e];
        }
      }
      wind_squares_[batch.index] = square;
    }
  });
  if (has_low_order_matrix()) {
    nodal_wind_ = wind;
  }
}

/// (u, (w . grad) v) = -((w . grad) u + (div w) u, v) + <(w . n) u, v>
template <int dim>
void MomentumOperator<dim>::transpose(Vector wind) {
  tensors.transpose();
  on_faces.transpose();
  if (!weights.convection) {
    return;
  }
  for (const BoundaryFace<dim>* face : space.faces_where(&BoundaryCondition<dim>::is_natural)) {
    std::vector<double> outflows;
    for (const auto& point : face->points) {
      outflows.push_back(point.velocity(wind) * point.normal);
    }
    on_faces.add_scalar(*face, outflows, true);
  }
  scale(wind, -1);
  set_wind(wind);
  weights.has_tensors = true;
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> w(batch, wind);
    w.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd* const reaction = tensors.at(TensorCoefficients<dim>::force_by_velocity, batch, q);
      for (unsigned c = 0; c < dim; ++c) {
        reaction[c * (dim + 1)] += w.divergence(batch, q);
      }
    }
  }
}

template <int dim>
Simd MomentumOperator<dim>::crossing_time(const Batch<dim>& batch) const {
  Simd square{};  // of the wind in cell widths
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    square += batch.unit_weight(q) * space.reference.square_in_widths(wind_in(batch)[q]) /
              (batch.weight(q) * batch.weight(q));
  }
  return square > 0 ? 1 / (space.reference.subdivisions() * lane_wise_sqrt(square)) : Simd{};
}

template <int dim>
double MomentumOperator<dim>::fastest_crossing() const {
  Simd fastest{};
  for (const Batch<dim>& batch : space.batches) {
    const Simd time = weights.convection ? crossing_time(batch) : Simd{};
    fastest = lane_wise_max(fastest, time > 0 ? 1 / time : Simd{});
  }
  return ranks::max(lane_max(fastest));
}

template <int dim>
bool MomentumOperator<dim>::has_only_common_terms() const {
  return !has_varying_symmetric_part() &&
         ranks::max(on_faces.has_tensors() || !artificial_viscosity.empty() ? 1.0 : 0.0) == 0;
}

template <int dim>
auto MomentumOperator<dim>::means_in(const Batch<dim>& batch) const -> CellMeans {
  Simd reaction{};
  Simd diffusion{};
  Simd excess{};
  const bool varies = has_varying_symmetric_part() || !artificial_viscosity.empty();
  for (unsigned q = 0; q < batch.n_points() && varies; ++q) {
    const auto isotropic = tensors.isotropic_part(batch, q);
    const auto at_point = [&](const std::vector<Simd>& values) {
      return values.empty() ? Simd{} : values[batch.first_point() + q];
    };
    reaction += batch.unit_weight(q) * isotropic.reaction;
    diffusion += batch.unit_weight(q) * (isotropic.diffusion + at_point(artificial_viscosity));
    excess += batch.unit_weight(q) * at_point(excess_viscosity);
  }
  const Stabilization added = weights.penalty ? stabilization[batch.index] : Stabilization{};
  return {reaction, weights.mean_viscosity(dim) + diffusion + (1 + 1.0 / dim) * excess,
          MomentumWeights::penalty_share * added.grad_div + added.viscosity, added.delay,
          weights.viscosity + weights.transposed_viscosity + weights.grad_div + diffusion +
              2 * excess + added.grad_div + added.viscosity};
}

template <int dim>
auto MomentumOperator<dim>::viscosities_in(const Batch<dim>& batch) const -> Viscosities {
  const Stabilization added = weights.penalty ? stabilization[batch.index] : Stabilization{};
  Viscosities means{weights.viscosity + added.viscosity, weights.transposed_viscosity + Simd{},
                    weights.grad_div + added.grad_div, added.delay};
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    const auto weighted = [&](const std::vector<Simd>& values) {
      return values.empty() ? Simd{} : batch.unit_weight(q) * values[batch.first_point() + q];
    };
    means.plain += weighted(artificial_viscosity) + weighted(excess_viscosity);
    means.transposed += weighted(excess_viscosity);
  }
  return means;
}

template <int dim>
void MomentumOperator<dim>::apply(const Vector& u, Vector& result) const {
  assert(space.velocity_nodes.fits(u, dim) && space.velocity_nodes.is_complete(u));
  set_zero(result, u.size());
  with_fastest_cell(space.reference, [&](auto cell) {
    for (const Batch<dim>& batch : space.batches) {
      add_batch<decltype(cell)>(batch, u, result);
    }
  });
  on_faces.add_scalar_product(u, result);
  on_faces.add_tensor_product(u, result, true);
}

template <int dim>
void MomentumOperator<dim>::add_and_assemble(const Vector& u, Vector& result) const {
  assert(space.velocity_nodes.fits(u, dim) && space.velocity_nodes.is_complete(u));
  on_faces.add_scalar_product(u, result);
  on_faces.add_tensor_product(u, result, true);
  with_fastest_cell(space.reference, [&](auto cell) {
    space.assemble_over_cells(simd_width, result, [&](unsigned index) {
      add_batch<decltype(cell)>(space.batches[index], u, result);
      CellBatches<dim>::prefetch_after(space.batches[index]);
    });
  });
}

template <int dim>
void MomentumOperator<dim>::add_part(const std::vector<unsigned>& batches, const Vector& u,
                                     Vector& result) const {
  with_fastest_cell(space.reference, [&](auto cell) {
    for (const unsigned index : batches) {
      add_batch<decltype(cell)>(space.batches[index], u, result);
    }
  });
  on_faces.add_scalar_product(u, result);
  on_faces.add_tensor_product(u, result, false);
}

template <int dim>
template <typename Cell>
[[gnu::noinline]] void MomentumOperator<dim>::add_batch(const Batch<dim>& batch, const Vector& u,
                                                        Vector& result) const {
  CellField<dim, dim, Basis::velocity, Cell> field(batch, u);
  integrate(weights, batch, field);
  field.add_to(batch, result);
}

template class MomentumOperator<2>;
template class MomentumOperator<3>;

}  // namespace efflux
