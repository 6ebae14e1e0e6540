#include <efflux/discretization/geometry/boundary_face.h>

namespace efflux {

template <int dim>
BoundaryFace<dim>::BoundaryFace(const LocalMesh<dim>& mesh,
                                const typename LocalMesh<dim>::BoundarySide& where)
    : cell(where.cell),
      side(where.side),
      patch(where.patch),
      in_cell(mesh.reference.velocity.on_side[side]),
      unit_normal_(mesh.reference.sides[side].normal),
      sides_per_square_(CellKind{dim - 1, mesh.reference.kind.is_simplex}.per_cube()) {
  const unsigned* cell_nodes = mesh.velocity_nodes_of(cell);
  nodes.reserve(in_cell.size());
  for (const unsigned i : in_cell) {
    nodes.push_back(cell_nodes[i]);
  }
  points.reserve(mesh.reference.sides[side].points.size());
  for (const auto& shapes : mesh.reference.sides[side].points) {
    GaussPoint& point = points.emplace_back();
    point.shapes_ = &shapes;
    point.on_face_ = &in_cell;
    point.velocity_nodes_ = cell_nodes;
    point.pressure_nodes_ = mesh.pressure_nodes_of(cell);
  }
}

template <int dim>
void BoundaryFace<dim>::place(const Vector& positions, bool is_axisymmetric) {
  for (GaussPoint& point : points) {
    const auto jacobian =
        point.shapes_->velocity.vector_unit_gradient(positions, point.velocity_nodes_);
    point.inverse_jacobian_ = invert(jacobian);
    point.position = Point<dim>(point.velocity(positions));
    point.normal = normal(point.inverse_jacobian_);
    point.depth = 1 / (unit_normal_ * point.inverse_jacobian_).norm();
    // Nanson's formula.
    point.weight = point.unit_weight() * determinant(jacobian) / point.depth / sides_per_square_;
    point.planar_weight = point.weight;
    if (is_axisymmetric) {
      const double radius = point.position[1];
      const bool is_on_axis = radius < 1e-6 * point.depth;
      point.weight *= is_on_axis ? 0 : 2 * M_PI * radius;
      point.inverse_radius = is_on_axis ? 0 : 1 / radius;
    }
  }
}

template <int dim>
Tensor<1, dim> BoundaryFace<dim>::normal(const Tensor<2, dim>& inverse_jacobian) const {
  const Tensor<1, dim> across = unit_normal_ * inverse_jacobian;
  return across / across.norm();
}

template <int dim>
Tensor<1, dim> BoundaryFace<dim>::GaussPoint::velocity(const Vector& u) const {
  Tensor<1, dim> sum;
  for (const unsigned i : *on_face_) {
    sum += shape(i) * vector_at<dim>(u, velocity_nodes_[i]);
  }
  return sum;
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test(const Tensor<1, dim>& force, Vector& integrals) const {
  for (const unsigned i : *on_face_) {
    add_vector_at<dim>(integrals, velocity_nodes_[i], weight * shape(i) * force);
  }
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test(const Tensor<1, dim>& force, const Tensor<2, dim>& stress,
                                         Vector& integrals) const {
  const Tensor<2, dim> tangential = stress - outer_product(stress * normal, normal);
  const Tensor<2, dim> on_unit_gradients = tangential * transpose(inverse_jacobian_);
  for (const unsigned i : *on_face_) {
    add_vector_at<dim>(
        integrals, velocity_nodes_[i],
        weight * (shape(i) * force + on_unit_gradients * shapes_->velocity.unit_gradient[i]));
  }
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test_scalar(double value, Vector& integrals) const {
  for (const unsigned i : *on_face_) {
    integrals[velocity_nodes_[i]] += weight * value * shape(i);
  }
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test_pressure(double value, Vector& integrals) const {
  for (unsigned i = 0; i < shapes_->pressure.value.size(); ++i) {
    integrals[pressure_nodes_[i]] += weight * value * pressure_shape(i);
  }
}

template <int dim>
void BoundaryFace<dim>::GaussPoint::test_pressure(double value, const Tensor<1, dim>& flux,
                                                  Vector& integrals) const {
  const Tensor<1, dim> on_unit_gradients = inverse_jacobian_ * flux;
  for (unsigned i = 0; i < shapes_->pressure.value.size(); ++i) {
    integrals[pressure_nodes_[i]] +=
        weight *
        (value * pressure_shape(i) + on_unit_gradients * shapes_->pressure.unit_gradient[i]);
  }
}

template class BoundaryFace<2>;
template class BoundaryFace<3>;

}  // namespace efflux
