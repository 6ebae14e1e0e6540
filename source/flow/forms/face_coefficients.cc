#include <efflux/flow/forms/face_coefficients.h>

#include <numeric>

namespace efflux {

template <int dim>
Tensor<1, dim> FaceCoefficients<dim>::AtPoint::times(const Vector& u) const {
  Tensor<1, dim> force = by_velocity * point->velocity(u);
  if (by_gradient) {
    const Tensor<2, dim> gradient = point->velocity_gradient(u);
    for (unsigned c = 0; c < dim; ++c) {
      force[c] += scalar_product((*by_gradient)[c], gradient);
    }
  }
  return force;
}

template <int dim>
void FaceCoefficients<dim>::Springs::add_product(const Vector& u, Vector& result) const {
  const std::size_t size = normals.size();
  for (unsigned j = 0; j < size; ++j) {
    const double speed = normals[j] * vector_at<dim>(u, face->nodes[j]);
    for (unsigned i = 0; i < size; ++i) {
      add_vector_at<dim>(result, face->nodes[i], matrix[j * size + i] * speed * normals[i]);
    }
  }
}

template <int dim>
void FaceCoefficients<dim>::add_springs_to(LocalMatrix<double>& matrix) const {
  Vector entries;
  for (const auto& [face, normals, of_nodes] : springs_) {
    const std::size_t size = dim * normals.size();
    entries.resize(size * size);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const std::size_t row = k / size;
      const std::size_t column = k % size;
      entries[k] = normals[row / dim][row % dim] *
                   of_nodes[row / dim * normals.size() + column / dim] *
                   normals[column / dim][column % dim];
    }
    matrix.add(face->cell, face->in_cell, entries.data(), 1);
  }
}

template <int dim>
void FaceCoefficients<dim>::clear() {
  springs_.clear();
  scalars_.clear();
  at_points_.clear();
  is_transposed_ = false;
}

template <int dim>
void FaceCoefficients<dim>::add_scalar(const BoundaryFace<dim>& face, const std::vector<double>& b,
                                       bool acts) {
  if (std::all_of(b.begin(), b.end(), [](double value) { return value == 0; })) {
    return;
  }
  const std::size_t size = face.nodes.size();
  std::vector<double> matrix(size * size);
  for (unsigned q = 0; q < b.size(); ++q) {
    const GaussPoint& point = face.points[q];
    for (unsigned i = 0; i < size && b[q] != 0; ++i) {
      const double row = point.weight * b[q] * point.shape(face.in_cell[i]);
      for (unsigned j = 0; j < size; ++j) {
        matrix[i * size + j] += row * point.shape(face.in_cell[j]);
      }
    }
  }
  scalars_.push_back({&face, acts, std::move(matrix)});
}

template <int dim>
template <typename Number>
void FaceCoefficients<dim>::add_scalar_product(const Array<Number>& u, Array<Number>& result,
                                               double factor) const {
  for (const auto& [face, acts, matrix] : scalars_) {
    const unsigned size = acts ? face->nodes.size() : 0;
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
void FaceCoefficients<dim>::add_tensor_product(const Vector& u, Vector& result,
                                               bool with_walls) const {
  for (const Springs& springs : springs_) {
    springs.add_product(u, result);
  }
  for (const AtPoint& at : at_points_) {
    if (is_transposed_) {
      add_transposed_product(at, u, result);
    } else if (with_walls || !gives_normal_velocity(space_.boundaries[at.face->patch])) {
      at.point->test(at.times(u), result);
    }
  }
}

template <int dim>
void FaceCoefficients<dim>::add_transposed_product(const AtPoint& at, const Vector& u,
                                                   Vector& result) const {
  const Tensor<1, dim> value = at.point->velocity(u);
  at.point->test(value * at.by_velocity, result);
  if (at.by_gradient) {
    const Tensor<2, dim> stress = at.point->weight * value * *at.by_gradient;
    for (unsigned i = 0; i < space_.velocity_nodes.per_cell; ++i) {
      add_vector_at<dim>(result, space_.mesh.velocity_nodes_of(at.face->cell)[i],
                         stress * at.point->shape_gradient(i));
    }
  }
}

template <int dim>
void FaceCoefficients<dim>::add_to_whole(LocalMatrix<double>& matrix) const {
  Vector entries;
  for (const auto& [face, acts, of_nodes] : scalars_) {
    const unsigned size = face->nodes.size();
    set_zero(entries, std::size_t{dim} * dim * of_nodes.size());
    for (unsigned k = 0; k < of_nodes.size() && acts; ++k) {
      for (unsigned c = 0; c < dim; ++c) {
        entries[(k / size * dim + c) * size * dim + k % size * dim + c] = of_nodes[k];
      }
    }
    matrix.add(face->cell, face->in_cell, entries.data(), 1);
  }

  const unsigned size = dim * space_.velocity_nodes.per_cell;
  for (auto at = at_points_.begin(); at != at_points_.end();) {
    const BoundaryFace<dim>& face = *at->face;
    set_zero(entries, std::size_t{size} * size);
    for (; at != at_points_.end() && at->face == &face; ++at) {
      for (unsigned k = 0; k < dim * size; ++k) {
        const unsigned c = k / size;
        const unsigned column = k % size;
        double force = at->by_velocity[c][column % dim] * at->point->shape(column / dim);
        if (at->by_gradient) {
          force += (*at->by_gradient)[c][column % dim] * at->point->shape_gradient(column / dim);
        }
        for (const unsigned i : face.in_cell) {
          const unsigned row = i * dim + c;
          entries[is_transposed_ ? column * size + row : row * size + column] +=
              at->point->weight * at->point->shape(i) * force;
        }
      }
    }
    matrix.add(face.cell, matrix.parts.front(), entries.data(), 1);
  }
}

template <int dim>
void FaceCoefficients<dim>::add_to_one_component(LocalMatrix<float>& matrix) const {
  // Only one of the components feels a spring.
  for (const auto& [face, normals, of_nodes] : springs_) {
    std::vector<double> entries = of_nodes;
    for (double& entry : entries) {
      entry /= dim;
    }
    if (matrix.parts.size() == 1) {
      matrix.add(face->cell, face->in_cell, entries.data(), 1);
    }
    for (unsigned i = 0; i < normals.size() && matrix.parts.size() > 1; ++i) {
      matrix.add(face->cell, {face->in_cell[i]}, &entries[i * (normals.size() + 1)], 1);
    }
  }
  for (const auto& [face, acts, of_nodes] : scalars_) {
    const std::size_t size = face->nodes.size();
    if (matrix.parts.size() == 1) {
      matrix.add(face->cell, face->in_cell, of_nodes.data(), 1);
      continue;
    }
    for (unsigned i = 0; i < size; ++i) {
      const double sum =
          std::max(std::reduce(&of_nodes[i * size], &of_nodes[i * size] + size), 0.0);
      matrix.add(face->cell, {face->in_cell[i]}, &sum, 1);
    }
  }
  for (const auto& [face, point, by_velocity, by_gradient] : at_points_) {
    const double friction = point->weight * trace(by_velocity) / dim;
    for (unsigned i = 0; i < face->nodes.size() && friction > 0; ++i) {
      const double entry = friction * std::pow(point->shape(face->in_cell[i]), 2);
      matrix.add(face->cell, {face->in_cell[i]}, &entry, 1);
    }
  }
}

template class FaceCoefficients<2>;
template class FaceCoefficients<3>;
template void FaceCoefficients<2>::add_scalar_product(const Array<double>&, Array<double>&,
                                                      double) const;
template void FaceCoefficients<3>::add_scalar_product(const Array<double>&, Array<double>&,
                                                      double) const;
template void FaceCoefficients<3>::add_scalar_product(const Array<float>&, Array<float>&,
                                                      double) const;

}  // namespace efflux
