#include <efflux/discretization/backflow_term.h>

#include <numeric>

namespace efflux {

template <int dim>
BackflowTerm<dim>::BackflowTerm(const Space<dim>& space) : space_(space) {
  for (const BoundaryFace<dim>* face : space.faces_where(&BoundaryCondition<dim>::is_natural)) {
    faces_.push_back({face, space.boundaries[face->patch].guards_backflow(), 0, {}});
  }
}

template <int dim>
void BackflowTerm<dim>::set_wind(const Vector& wind) {
  for (auto& [face, is_guarded, mean_speed, matrix] : faces_) {
    const unsigned size = face->nodes.size();
    mean_speed = 0;
    matrix.clear();
    for (const auto& point : face->points) {
      const double speed = -(point.velocity(wind) * point.normal);
      if (speed > 0) {
        mean_speed += point.unit_weight() * speed;
        matrix.resize(size * size);
        for (unsigned i = 0; i < size; ++i) {
          const double row = point.weight * speed / 2 * point.shape(face->in_cell[i]);
          for (unsigned j = 0; j < size; ++j) {
            matrix[i * size + j] += row * point.shape(face->in_cell[j]);
          }
        }
      }
    }
  }
}

template <int dim>
void BackflowTerm<dim>::add_product(const Vector& u, Vector& result) const {
  for (const auto& [face, is_guarded, mean_speed, matrix] : faces_) {
    const unsigned size = is_guarded && !matrix.empty() ? face->nodes.size() : 0;
    for (unsigned i = 0; i < size; ++i) {
      Tensor<1, dim> sum;
      for (unsigned j = 0; j < size; ++j) {
        sum += matrix[i * size + j] * vector_at<dim>(u, face->nodes[j]);
      }
      add_vector_at<dim>(result, face->nodes[i], sum);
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

template class BackflowTerm<2>;
template class BackflowTerm<3>;
template void BackflowTerm<2>::add_to(LocalMatrix<float>&, bool) const;
template void BackflowTerm<3>::add_to(LocalMatrix<float>&, bool) const;
template void BackflowTerm<2>::add_to(LocalMatrix<double>&, bool) const;
template void BackflowTerm<3>::add_to(LocalMatrix<double>&, bool) const;

}  // namespace efflux
