#include <efflux/discretization/momentum_kernel.h>

#include <cmath>

namespace efflux {

template <int dim>
MomentumOperator<dim>::MomentumOperator(const Space<dim>& on) : space(on) {
  const auto is_outflow = [](const auto& side) { return side.type == BoundaryType::outflow; };
  for (const BoundaryFace<dim>* face : space.faces_where(is_outflow)) {
    backflow_.push_back({face, {}});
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
  for (auto& [face, rate] : backflow_) {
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
    Simd volume{};
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      volume += batch.weight(q);
    }
    const Simd h = from_lanes([&](unsigned lane) {
      return dim == 2 ? std::sqrt(volume[lane]) : std::cbrt(volume[lane]);
    });
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      const Simd square = velocity.norm_square(q);
      artificial_viscosity_[batch.index * n_points<dim> + q] =
          c / 2 * h * from_lanes([&](unsigned lane) { return std::sqrt(square[lane]); });
    }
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
  for (const auto& [face, rate] : backflow_) {
    for (unsigned q = 0; q < rate.size(); ++q) {
      if (rate[q] > 0) {
        face->points[q].test(rate[q] * face->points[q].velocity(u), result);
      }
    }
  }
}

template class MomentumOperator<2>;
template class MomentumOperator<3>;

}  // namespace efflux
