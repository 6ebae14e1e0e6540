#include <efflux/base/ranks.h>
#include <efflux/flow/terms/backflow.h>

#include <numeric>

namespace efflux {

/// |u|^2 n is written as (u . n) u and a rest that does no work, so any wind keeps the energy
/// bound.
template <int dim>
BackflowWeights<dim>::BackflowWeights(const BoundaryCondition<dim>& condition,
                                      const Tensor<1, dim>& w, const Tensor<1, dim>& normal,
                                      double top_speed)
    : scalar(std::max(-(w * normal), 0.0) / 2) {
  if (condition.backflow == Backflow::dong_shen && top_speed > 0) {
    const auto [theta, alpha_1, alpha_2, delta] = condition.dong_shen;
    const double half_switch = (1 - std::tanh(w * normal / (delta * top_speed))) / 4;
    scalar = -half_switch * (1 + alpha_1 + alpha_2) * (w * normal);
    skew = half_switch * (theta + alpha_2) * (outer_product(w, normal) - outer_product(normal, w));
  }
}

template <int dim>
BackflowTerm<dim>::BackflowTerm(const Space<dim>& space) : space_(space) {
  for (const BoundaryFace<dim>* face : space.faces_where(&BoundaryCondition<dim>::is_natural)) {
    faces_.push_back({face, space.boundaries[face->patch].guards_backflow(), 0, {}});
  }
  for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
    needs_top_speed_ |= space.boundaries[patch].backflow == Backflow::dong_shen;
  }
}

template <int dim>
void BackflowTerm<dim>::set_wind(const Vector& wind) {
  double top_square = 0;
  for (unsigned node = 0; needs_top_speed_ && node < space_.velocity_nodes.n_local; ++node) {
    top_square = std::max(top_square, vector_at<dim>(wind, node).norm_square());
  }
  const double top_speed = needs_top_speed_ ? std::sqrt(ranks::max(top_square)) : 0;
  skews_.clear();
  for (auto& [face, is_guarded, mean_speed, matrix] : faces_) {
    const unsigned size = face->nodes.size();
    mean_speed = 0;
    matrix.clear();
    for (const auto& point : face->points) {
      const Tensor<1, dim> w = point.velocity(wind);
      mean_speed += point.unit_weight() * std::max(-(w * point.normal), 0.0);
      const auto [scalar, skew] =
          BackflowWeights<dim>(space_.boundaries[face->patch], w, point.normal, top_speed);
      if (skew.norm_square() > 0) {
        skews_.emplace_back(&point, skew);
      }
      for (unsigned i = 0; i < size && scalar != 0; ++i) {
        matrix.resize(size * size);
        const double row = point.weight * scalar * point.shape(face->in_cell[i]);
        for (unsigned j = 0; j < size; ++j) {
          matrix[i * size + j] += row * point.shape(face->in_cell[j]);
        }
      }
    }
  }
}

template <int dim>
void BackflowTerm<dim>::add_skew_product(const Vector& u, Vector& result) const {
  for (const auto& [point, skew] : skews_) {
    point->test(skew * point->velocity(u), result);
  }
}

template <int dim>
template <typename Number>
void BackflowTerm<dim>::add_product(const Array<Number>& u, Array<Number>& result,
                                    double factor) const {
  for (const auto& [face, is_guarded, mean_speed, matrix] : faces_) {
    const unsigned size = is_guarded && !matrix.empty() ? face->nodes.size() : 0;
    for (unsigned i = 0; i < size; ++i) {
      Tensor<1, dim> sum;
      for (unsigned j = 0; j < size; ++j) {
        sum += matrix[i * size + j] * vector_at<dim>(u, face->nodes[j]);
      }
      add_vector_at<dim>(result, face->nodes[i], factor * sum);
    }
  }
}

template <int dim>
template <typename Number>
void BackflowTerm<dim>::add_to(LocalMatrix<Number>& target, bool guards_all) const {
  const unsigned n = target.components;
  Vector entries;
  for (const auto& [face, is_guarded, mean_speed, matrix] : faces_) {
    if (!(is_guarded || guards_all) || matrix.empty()) {
      continue;
    }
    const unsigned size = face->nodes.size();
    if (target.parts.size() > 1) {
      assert(n == 1);
      for (unsigned i = 0; i < size; ++i) {
        const double sum = std::max(std::reduce(&matrix[i * size], &matrix[i * size] + size), 0.0);
        target.add(face->cell, {face->in_cell[i]}, &sum, 1);
      }
      continue;
    }
    set_zero(entries, n * n * matrix.size());
    for (unsigned k = 0; k < matrix.size(); ++k) {
      for (unsigned c = 0; c < n; ++c) {
        entries[(k / size * n + c) * size * n + k % size * n + c] = matrix[k];
      }
    }
    target.add(face->cell, face->in_cell, entries.data(), 1);
  }
}

template <int dim>
std::vector<Simd> BackflowTerm<dim>::entering_speeds() const {
  std::vector<Simd> speeds(space_.batches.size());
  for (const auto& [face, is_guarded, mean_speed, matrix] : faces_) {
    // A whole traction may ask for the very slope that the diffusion would flatten.
    if (!is_guarded && !has_whole_traction(space_.boundaries[face->patch])) {
      speeds[face->cell / simd_width][face->cell % simd_width] += mean_speed;
    }
  }
  return speeds;
}

template struct BackflowWeights<2>;
template struct BackflowWeights<3>;
template class BackflowTerm<2>;
template class BackflowTerm<3>;
template void BackflowTerm<2>::add_product(const Array<double>&, Array<double>&, double) const;
template void BackflowTerm<3>::add_product(const Array<double>&, Array<double>&, double) const;
template void BackflowTerm<3>::add_product(const Array<float>&, Array<float>&, double) const;
template void BackflowTerm<2>::add_to(LocalMatrix<float>&, bool) const;
template void BackflowTerm<3>::add_to(LocalMatrix<float>&, bool) const;
template void BackflowTerm<2>::add_to(LocalMatrix<double>&, bool) const;
template void BackflowTerm<3>::add_to(LocalMatrix<double>&, bool) const;

}  // namespace efflux
