#include <efflux/discretization/momentum_kernel.h>

#include <cmath>

namespace efflux {

template <int dim>
MomentumOperator<dim>::MomentumOperator(const Space<dim>& on) : space(on) {
  for (const BoundaryFace<dim>* face : space.faces_where(&BoundaryCondition<dim>::is_natural)) {
    backflow_.push_back({face, space.boundaries[face->patch].guards_backflow(), {}});
  }
}

template <int dim>
void MomentumOperator<dim>::set_wind(const Vector& wind) {
  wind_.resize(space.batches.size() * n_points<dim>);
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> w(batch, wind);
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      const auto in_widths = w.in_cell_widths(batch.map(q), q);
      for (unsigned e = 0; e < dim; ++e) {
        wind_[batch.index * n_points<dim> + q][e] = batch.weight(q) * in_widths[e];
      }
    }
  }
  for (auto& [face, is_guarded, rate] : backflow_) {
    for (unsigned q = 0; q < rate.size(); ++q) {
      rate[q] = -std::min(face->points[q].velocity(wind) * face->points[q].normal, 0.0) / 2;
    }
  }
}

template <int dim>
void MomentumOperator<dim>::set_artificial_viscosity(double c, const Vector& u) {
  artificial_viscosity_.resize(space.batches.size() * n_points<dim>);
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> velocity(batch, u);
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      artificial_viscosity_[batch.index * n_points<dim> + q] =
          c / 2 * batch.width() * lane_wise_sqrt(velocity.norm_square(q));
    }
  }
}

template <int dim>
void MomentumOperator<dim>::set_penalty(const DivergencePenalty& penalty, const Vector& u) {
  penalty_.resize(space.batches.size());
  streamline_delay_.resize(space.batches.size());
  const std::vector<Simd> entering = entering_speeds();
  const double fading_square = std::pow(penalty.fading_reynolds * terms.viscosity, 2);
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> velocity(batch, u);
    Simd square{};
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      square += gauss_weights<dim>[q] * velocity.norm_square(q);
    }
    const Simd speed = lane_wise_sqrt(square);
    square *= batch.width() * batch.width();
    // Smooth in time, as the solver's extrapolated guesses need.
    const Simd fading = fading_square > 0 ? square / (square + fading_square) : 1 + Simd{};
    penalty_[batch.index] = penalty.weight * fading * batch.width() * speed;

    streamline_delay_[batch.index].clear();
    if (lane_max(entering[batch.index]) > 0) {
      set_streamline_delay(batch, speed > 0 ? fading * entering[batch.index] / speed : Simd{});
    }
  }
}

template <int dim>
std::vector<Simd> MomentumOperator<dim>::entering_speeds() const {
  std::vector<Simd> speeds(space.batches.size());
  for (const auto& [face, is_guarded, rate] : backflow_) {
    // A whole traction may ask for the very slope that the diffusion would flatten.
    if (!is_guarded && !has_whole_traction(space.boundaries[face->patch])) {
      for (unsigned q = 0; q < rate.size(); ++q) {
        speeds[face->cell / simd_width][face->cell % simd_width] +=
            2 * gauss_weights<dim - 1>[q] * rate[q];
      }
    }
  }
  return speeds;
}

template <int dim>
void MomentumOperator<dim>::set_streamline_delay(const Batch<dim>& batch, const Simd& share) {
  Simd square{};  // of the wind in cell widths
  for (unsigned q = 0; q < n_points<dim>; ++q) {
    for (const Simd& weighted : wind_[batch.index * n_points<dim> + q]) {
      square += gauss_weights<dim>[q] * (weighted / batch.weight(q)) * (weighted / batch.weight(q));
    }
  }
  for (unsigned q = 0; q < n_points<dim>; ++q) {
    const Simd divisor = 2 * lane_wise_sqrt(square) * batch.weight(q);
    streamline_delay_[batch.index].push_back(divisor > 0 ? share / divisor : Simd{});
  }
}

template <int dim>
void MomentumOperator<dim>::apply(const Vector& u, Vector& result) const {
  set_zero(result, u.size());
  for (const Batch<dim>& batch : space.batches) {
    add_batch(batch, u, result);
  }
  add_backflow(u, result);
}

template <int dim>
void MomentumOperator<dim>::add_part(const std::vector<unsigned>& batches, const Vector& u,
                                     Vector& result) const {
  for (const unsigned index : batches) {
    add_batch(space.batches[index], u, result);
  }
  add_backflow(u, result);
}

template <int dim>
void MomentumOperator<dim>::add_batch(const Batch<dim>& batch, const Vector& u,
                                      Vector& result) const {
  CellField<dim, dim> field(batch, u);
  integrate(terms, batch, field);
  field.add_to(batch, result);
}

template <int dim>
void MomentumOperator<dim>::add_backflow(const Vector& u, Vector& result) const {
  for (const auto& [face, is_guarded, rate] : backflow_) {
    for (unsigned q = 0; q < rate.size(); ++q) {
      if (is_guarded && rate[q] > 0) {
        face->points[q].test(rate[q] * face->points[q].velocity(u), result);
      }
    }
  }
}

template class MomentumOperator<2>;
template class MomentumOperator<3>;

}  // namespace efflux
