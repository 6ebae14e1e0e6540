#pragma once

#include <efflux/base/vector.h>
#include <efflux/problem/problem.h>

namespace efflux {

/// Returns the value at a node of a field with `dim` components.
template <int dim, typename Number>
Tensor<1, dim> vector_at(const Array<Number>& x, std::size_t node) {
  Tensor<1, dim> value;
  for (unsigned c = 0; c < dim; ++c) {
    value[c] = x[node * dim + c];
  }
  return value;
}

/// Returns the value at a node of a tensor field that is stored as one vector field for each row.
template <int dim>
Tensor<2, dim> tensor_at(const std::array<Vector, std::size_t{dim}>& rows, std::size_t node) {
  Tensor<2, dim> value;
  for (unsigned row = 0; row < dim; ++row) {
    value[row] = vector_at<dim>(rows[row], node);
  }
  return value;
}

template <int dim, typename Number>
void set_vector_at(Array<Number>& x, std::size_t node, const Tensor<1, dim>& value) {
  for (unsigned c = 0; c < dim; ++c) {
    x[node * dim + c] = value[c];
  }
}

template <int dim, typename Number>
void add_vector_at(Array<Number>& x, std::size_t node, const Tensor<1, dim>& value) {
  set_vector_at(x, node, vector_at<dim>(x, node) + value);
}

}  // namespace efflux
