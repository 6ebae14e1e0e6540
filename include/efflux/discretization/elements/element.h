#pragma once

#include <efflux/discretization/elements/nodal_values.h>

#include <memory>

namespace dealii {
template <int dim, int spacedim>
class FiniteElement;
}

namespace efflux {

/// The values and gradients of all shape functions at one point of the unit (reference) cell. It
/// evaluates fields at single points, outside the SIMD cell loops.
///
/// `x` must be a complete vector, and `nodes` are the local node numbers of one cell. A unit
/// gradient holds the derivatives along the reference coordinates.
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
  /// Interpolates a position from the positions of the cell's nodes.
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

/// A scalar Lagrange element, which wraps deal.II's FE_Q or FE_SimplexP. On a square or a cube the
/// nodes are numbered lexicographically, with x fastest. On a simplex they have deal.II's order.
template <int dim>
class Element {
 public:
  Element(unsigned of_degree, bool is_simplex);

  const dealii::FiniteElement<dim, dim>& fe() const { return *fe_; }
  unsigned size() const { return nodes.size(); }
  bool is_simplex() const { return at_vertex.size() == dim + 1; }

  /// Evaluates the shape functions at a point of the unit cell. Values within rounding of 0 or 1
  /// are made exact.
  Shapes<dim> shapes_at(const Point<dim>& unit) const;
  std::vector<Shapes<dim>> shapes_at(const std::vector<Point<dim>>& points) const;

  unsigned degree;
  std::vector<unsigned> in_deal_order;  ///< deal.II's number for each node
  std::vector<Point<dim>> nodes;        ///< Gauss-Lobatto points in the unit cell
  /// The node at each vertex.
  std::vector<unsigned> at_vertex;
  /// The nodes on each side (face).
  std::vector<std::vector<unsigned>> on_side;
  /// The vertices of the first-order cells between neighbouring nodes. Of the simplices, only
  /// the quadratic one has them.
  std::vector<std::vector<unsigned>> sub_cells;

 private:
  std::shared_ptr<const dealii::FiniteElement<dim, dim>> fe_;
};

}  // namespace efflux
