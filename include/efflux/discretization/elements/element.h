#pragma once

#include <efflux/discretization/elements/nodal_values.h>

#include <memory>

namespace dealii {
template <int dim, int spacedim>
class FiniteElement;
}

namespace efflux {

/// The shape functions at one point of the unit cell, for work outside the cell loops.
/// `nodes` are those of a cell, and unit gradients are derivatives along the unit coordinates.
template <int dim>
struct Shapes {
  std::vector<double> value;
  std::vector<Tensor<1, dim>> unit_gradient;

  double scalar(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return value[i] * x[nodes[i]]; });
  }
  Tensor<1, dim> scalar_unit_gradient(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return unit_gradient[i] * x[nodes[i]]; });
  }
  Tensor<1, dim> vector(const Vector& x, const unsigned* nodes) const {
    return sum([&](unsigned i) { return value[i] * vector_at<dim>(x, nodes[i]); });
  }
  Tensor<2, dim> vector_unit_gradient(const Vector& x, const unsigned* nodes) const {
    return sum(
        [&](unsigned i) { return outer_product(vector_at<dim>(x, nodes[i]), unit_gradient[i]); });
  }
  /// Of a point for each node.
  Point<dim> point(const std::vector<Point<dim>>& at_nodes) const {
    return sum([&](unsigned i) { return value[i] * at_nodes[i]; });
  }

 private:
  template <typename Term>
  auto sum(const Term& term) const {
    auto total = term(0);
    for (unsigned i = 1; i < value.size(); ++i) {
      total += term(i);
    }
    return total;
  }
};

/// One of deal.II's scalar Lagrange elements. On a square or a cube, its nodes count x fastest.
template <int dim>
class Element {
 public:
  Element(unsigned of_degree, bool is_simplex);

  const dealii::FiniteElement<dim, dim>& fe() const { return *fe_; }
  unsigned size() const { return nodes.size(); }
  bool is_simplex() const { return sub_cells.empty(); }

  /// A value that should be 0 or 1 is exactly that.
  Shapes<dim> shapes_at(const Point<dim>& unit) const;
  std::vector<Shapes<dim>> shapes_at(const std::vector<Point<dim>>& points) const;

  unsigned degree;
  std::vector<unsigned> in_deal_order;  ///< deal.II's number for each node
  std::vector<Point<dim>> nodes;        ///< Gauss-Lobatto points
  std::vector<unsigned> at_vertex;
  std::vector<std::vector<unsigned>> on_side;
  /// The vertices of the first-order cells between neighbouring nodes; none in a simplex.
  std::vector<std::vector<unsigned>> sub_cells;

 private:
  std::shared_ptr<const dealii::FiniteElement<dim, dim>> fe_;
};

}  // namespace efflux
