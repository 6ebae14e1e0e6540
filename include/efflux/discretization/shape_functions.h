#pragma once

#include <efflux/base/vector.h>
#include <efflux/discretization/reference_cell.h>
#include <efflux/problem/problem.h>

namespace efflux {

/// Where Q2 node `node` lies in the unit cell.
template <int dim>
Point<dim> unit_node(unsigned node) {
  Point<dim> point;
  for (unsigned d = 0; d < dim; ++d) {
    point[d] = 0.5 * digit(node, d);
  }
  return point;
}

template <int dim>
Tensor<1, dim> vector_at(const Vector& x, std::size_t node) {
  Tensor<1, dim> value;
  for (unsigned c = 0; c < dim; ++c) {
    value[c] = x[node * dim + c];
  }
  return value;
}

template <int dim>
Tensor<2, dim> tensor_at(const Vector& x, std::size_t node) {
  Tensor<2, dim> value;
  for (unsigned row = 0; row < dim; ++row) {
    value[row] = vector_at<dim>(x, node * dim + row);
  }
  return value;
}

template <int dim>
void set_vector_at(Vector& x, std::size_t node, const Tensor<1, dim>& value) {
  for (unsigned c = 0; c < dim; ++c) {
    x[node * dim + c] = value[c];
  }
}

template <int dim>
void add_vector_at(Vector& x, std::size_t node, const Tensor<1, dim>& value) {
  set_vector_at(x, node, vector_at<dim>(x, node) + value);
}

/// The Lagrange shape functions at one point of the unit cell, for work outside the cell loops.
/// `nodes` are those of a cell, and slopes are derivatives along the unit coordinates.
template <int dim, int degree>
struct Shapes {
  static constexpr unsigned size = power(degree + 1, dim);
  std::array<double, size> value{};
  std::array<Tensor<1, dim>, size> slope;

  Shapes() = default;

  explicit Shapes(const Point<dim>& unit) {
    for (unsigned node = 0; node < size; ++node) {
      value[node] = 1;
      for (unsigned e = 0; e < dim; ++e) {
        slope[node][e] = 1;
      }
      for (unsigned d = 0; d < dim; ++d) {
        const auto [factor, derivative] = along_line(digit(node, d, degree + 1), unit[d]);
        value[node] *= factor;
        for (unsigned e = 0; e < dim; ++e) {
          slope[node][e] *= e == d ? derivative : factor;
        }
      }
    }
  }

  double scalar(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return value[i] * x[nodes[i]]; });
  }
  Tensor<1, dim> scalar_slope(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return slope[i] * x[nodes[i]]; });
  }
  Tensor<1, dim> vector(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return value[i] * vector_at<dim>(x, nodes[i]); });
  }
  Tensor<2, dim> vector_slope(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return outer_product(vector_at<dim>(x, nodes[i]), slope[i]); });
  }

 private:
  static std::array<double, 2> along_line(unsigned node, double s) {
    if (degree == 1) {
      return {node == 0 ? 1 - s : s, node == 0 ? -1.0 : 1.0};
    }
    if (node == 1) {
      return {4 * s * (1 - s), 4 - 8 * s};
    }
    return {(2 * s - 1) * (node == 0 ? s - 1 : s), 4 * s - (node == 0 ? 3 : 1)};
  }

  template <typename Term>
  static auto sum(const Term& term) {
    auto total = term(0);
    for (unsigned i = 1; i < size; ++i) {
      total += term(i);
    }
    return total;
  }
};

/// The shape functions at each Q2 node of the unit cell.
template <int dim, int degree>
const std::array<Shapes<dim, degree>, n_points<dim>>& shapes_at_nodes() {
  static const auto table = [] {
    std::array<Shapes<dim, degree>, n_points<dim>> shapes;
    for (unsigned node = 0; node < n_points<dim>; ++node) {
      shapes[node] = Shapes<dim, degree>(unit_node<dim>(node));
    }
    return shapes;
  }();
  return table;
}

}  // namespace efflux
