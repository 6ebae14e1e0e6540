#include <efflux/discretization/boundary_face.h>

namespace efflux {

template <int dim>
auto BoundaryFace<dim>::GaussPoint::unit_shapes(unsigned side, unsigned q) -> const UnitShapes& {
  static const auto table = [] {
    std::vector<UnitShapes> all;
    for (unsigned s = 0; s < 2 * dim; ++s) {
      for (unsigned point = 0; point < n_points<dim - 1>; ++point) {
        Point<dim> unit;
        for (unsigned d = 0, along = 0; d < dim; ++d) {
          unit[d] = d == s / 2 ? s % 2 : gauss_points[digit(point, along++)];
        }
        all.push_back({Shapes<dim, 2>(unit), Shapes<dim, 1>(unit), {}});
        for (unsigned node = 0, count = 0; node < n_points<dim>; ++node) {
          if (is_on_side(node, s, 2)) {
            all.back().on_face[count++] = node;
          }
        }
      }
    }
    return all;
  }();
  return table[side * n_points<dim - 1> + q];
}

template <int dim>
BoundaryFace<dim>::BoundaryFace(const LocalMesh<dim>& mesh,
                                const typename LocalMesh<dim>::BoundarySide& where)
    : cell(where.cell),
      side(where.side),
      patch(where.patch),
      in_cell(GaussPoint::unit_shapes(side, 0).on_face) {
  const unsigned* cell_nodes = mesh.velocity_nodes.of_cell(cell);
  for (unsigned i = 0; i < nodes.size(); ++i) {
    nodes[i] = cell_nodes[in_cell[i]];
  }
  for (unsigned q = 0; q < points.size(); ++q) {
    GaussPoint& point = points[q];
    point.shapes_ = &GaussPoint::unit_shapes(side, q);
    point.velocity_nodes_ = cell_nodes;
    point.pressure_nodes_ = mesh.pressure_nodes.of_cell(cell);
    const auto jacobian = point.shapes_->velocity.vector_slope(mesh.positions, cell_nodes);
    point.inverse_jacobian_ = invert(jacobian);
    point.position = Point<dim>(point.velocity(mesh.positions));
    point.normal = normal(point.inverse_jacobian_);
    // Nanson's formula.
    point.weight = gauss_weights<dim - 1>[q] * determinant(jacobian) *
                   point.inverse_jacobian_[side / 2].norm();
  }
}

template <int dim>
Tensor<1, dim> BoundaryFace<dim>::normal(const Tensor<2, dim>& inverse_jacobian) const {
  const Tensor<1, dim>& across = inverse_jacobian[side / 2];
  return (side % 2 == 0 ? -1 : 1) / across.norm() * across;
}

template <int dim>
Tensor<1, dim> BoundaryFace<dim>::GaussPoint::velocity(const Vector& u) const {
  Tensor<1, dim> sum;
  for (const unsigned i : shapes_->on_face) {
    sum += shape(i) * vector_at<dim>(u, velocity_nodes_[i]);
  }
  return sum;
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test(const Tensor<1, dim>& force, Vector& integrals) const {
  for (const unsigned i : shapes_->on_face) {
    add_vector_at<dim>(integrals, velocity_nodes_[i], weight * shape(i) * force);
  }
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test(const Tensor<1, dim>& force, const Tensor<2, dim>& stress,
                                         Vector& integrals) const {
  const Tensor<2, dim> tangential = stress - outer_product(stress * normal, normal);
  const Tensor<2, dim> on_slopes = tangential * transpose(inverse_jacobian_);
  for (const unsigned i : shapes_->on_face) {
    add_vector_at<dim>(integrals, velocity_nodes_[i],
                       weight * (shape(i) * force + on_slopes * shapes_->velocity.slope[i]));
  }
}

template class BoundaryFace<2>;
template class BoundaryFace<3>;

}  // namespace efflux
