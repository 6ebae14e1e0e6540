#include <efflux/base/ranks.h>
#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/flow/forms/momentum_kernel.h>

#include <cmath>

namespace efflux {
namespace {

/// 0 in cells where h |div u| is below a share of `speed`, and near 1 far above that.
template <int dim>
Simd noisiness(const Batch<dim>& batch, const Vector& u, const Simd& speed) {
  // Above the roughness at which a run warns, so that the damping does not hide a coarse mesh.
  constexpr double share = 0.4;
  CellField<dim, dim> velocity(batch, u);
  velocity.differentiate();
  Simd square{};
  for (unsigned q = 0; q < batch.n_points(); ++q) {
    const Simd jump = batch.width() * velocity.divergence(batch.map(q), q);
    square += batch.unit_weight(q) * jump * jump;
  }
  const Simd smooth = share * share * speed * speed;
  return square > smooth ? (1 - smooth / square) * (1 - smooth / square) : Simd{};
}

}  // namespace

template <int dim>
MomentumOperator<dim>::MomentumOperator(const Space<dim>& on) : space(on), backflow_(on) {}

template <int dim>
void MomentumOperator<dim>::set_known_pressure(const Vector& p, const Vector& s) {
  wall_pressures_.clear();
  for (const BoundaryFace<dim>* face : space.constraints.bent_faces()) {
    for (const auto& point : face->points) {
      wall_pressures_.push_back(point.pressure(p) + (s.empty() ? 0 : point.scalar(s)));
    }
  }
}

template <int dim>
void MomentumOperator<dim>::add_wall_reaction(Vector& load) const {
  if (wall_pressures_.empty()) {
    return;
  }
  auto pressure = wall_pressures_.begin();
  for (const BoundaryFace<dim>* face : space.constraints.bent_faces()) {
    for (const auto& point : face->points) {
      point.test(-*pressure++ * point.normal, load);
    }
  }
}

template <int dim>
void MomentumOperator<dim>::set_wind(const Vector& wind) {
  assert(space.velocity_nodes.fits(wind, dim) && space.velocity_nodes.is_complete(wind));
  wind_.resize(space.batches.size() * space.reference.weights.size());
  with_fastest_cell(space.reference, [&](auto cell) {
    auto* next = wind_.data();
    for (const Batch<dim>& batch : space.batches) {
      const CellField<dim, dim, Basis::velocity, decltype(cell)> w(batch, wind);
      for (unsigned q = 0; q < cell.n_points(); ++q, ++next) {
        const auto in_widths = w.in_cell_widths(batch.map(q), q);
        const Simd weight = batch.weight(q);
        for (unsigned e = 0; e < dim; ++e) {
          (*next)[e] = weight * in_widths[e];
        }
      }
    }
  });
  if (has_low_order_matrix()) {
    nodal_wind_ = wind;
  }
  backflow_.set_wind(wind);
}

template <int dim>
void MomentumOperator<dim>::set_artificial_viscosity(double c, const Vector& u) {
  artificial_viscosity_.clear();
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> velocity(batch, u);
    for (unsigned q = 0; q < velocity.n_points(); ++q) {
      artificial_viscosity_.push_back(c / 2 * batch.width() *
                                      lane_wise_sqrt(velocity.norm_square(q)));
    }
  }
}

template <int dim>
void MomentumOperator<dim>::set_penalty(const DivergencePenalty& penalty, const Vector& u) {
  penalty_.resize(space.batches.size());
  noise_viscosity_.resize(space.batches.size());
  streamline_delay_.resize(space.batches.size());
  has_delay_.resize(space.batches.size());
  const std::vector<Simd> entering = backflow_.entering_speeds();
  const double fading_square = std::pow(penalty.fading_reynolds * weights.viscosity, 2);
  for (const Batch<dim>& batch : space.batches) {
    Simd square = with_fastest_cell(space.reference, [&](auto cell) {
      const CellField<dim, dim, Basis::velocity, decltype(cell)> velocity(batch, u);
      Simd mean{};
      for (unsigned q = 0; q < cell.n_points(); ++q) {
        mean += batch.unit_weight(q) * velocity.norm_square(q);
      }
      return mean;
    });
    const Simd speed = lane_wise_sqrt(square);
    // In a thin cell a larger gamma would lock the layers together.
    const Simd h = -lane_wise_max(-batch.width(), -4 * batch.thickness());
    square *= h * h;
    // Smooth in time, as the solver's extrapolated guesses need.
    const Simd fading = fading_square > 0 ? square / (square + fading_square) : 1 + Simd{};
    penalty_[batch.index] = penalty.weight * fading * h * speed;
    if (space.reference.degree > 2) {
      noise_viscosity_[batch.index] = penalty_[batch.index] * noisiness<dim>(batch, u, speed);
    }

    has_delay_[batch.index] = lane_max(entering[batch.index]) > 0;
    streamline_delay_[batch.index] = Simd{};
    if (has_delay_[batch.index]) {
      const Simd share = speed > 0 ? fading * entering[batch.index] / speed : Simd{};
      streamline_delay_[batch.index] = share * crossing_time(batch) / 2;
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
  const bool has_delay = weights.penalty && weights.convection &&
                         std::find(has_delay_.begin(), has_delay_.end(), true) != has_delay_.end();
  return extra_terms.empty() && !varying_viscosity && !backflow_.has_skew_part() &&
         ranks::max(has_delay || !artificial_viscosity_.empty() ? 1.0 : 0.0) == 0;
}

template <int dim>
Simd MomentumOperator<dim>::bulk_viscosity(const Batch<dim>& batch) const {
  Simd sum = weights.viscosity + weights.transposed_viscosity + weights.grad_div + Simd{};
  if (varying_viscosity) {
    sum += 2 * varying_viscosity->mean_excess(batch);
  }
  if (weights.penalty) {
    sum += penalty_[batch.index] + noise_viscosity_[batch.index];
  }
  for (unsigned q = 0; q < batch.n_points() && !artificial_viscosity_.empty(); ++q) {
    sum += batch.unit_weight(q) *
           artificial_viscosity_[std::size_t{batch.index} * batch.n_points() + q];
  }
  return sum;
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
  backflow_.add_product(u, result);
  add_unassembled(u, result);
}

template <int dim>
void MomentumOperator<dim>::add_unassembled(const Vector& u, Vector& result) const {
  backflow_.add_skew_product(u, result);
  if (varying_viscosity) {
    varying_viscosity->add_boundary_product(u, result);
  }
}

template <int dim>
void MomentumOperator<dim>::add_part(const std::vector<unsigned>& batches, const Vector& u,
                                     Vector& result) const {
  with_fastest_cell(space.reference, [&](auto cell) {
    for (const unsigned index : batches) {
      add_batch<decltype(cell)>(space.batches[index], u, result);
    }
  });
  backflow_.add_product(u, result);
  add_unassembled(u, result);
}

template <int dim>
template <typename Cell>
[[gnu::noinline]] void MomentumOperator<dim>::add_batch(const Batch<dim>& batch, const Vector& u,
                                                        Vector& result) const {
  CellField<dim, dim, Basis::velocity, Cell> field(batch, u);
  integrate(weights, batch, field);
  field.add_to(batch, result);
  if (!extra_terms.empty()) {
    add_extra_terms(batch, u, result);
  }
}

template <int dim>
[[gnu::noinline]] void MomentumOperator<dim>::add_extra_terms(const Batch<dim>& batch,
                                                              const Vector& u,
                                                              Vector& result) const {
  for (const auto& term : extra_terms) {
    CellField<dim, dim> field(batch, u);
    term->integrate(batch, field);
    field.add_to(batch, result);
  }
}

template class MomentumOperator<2>;
template class MomentumOperator<3>;

}  // namespace efflux
