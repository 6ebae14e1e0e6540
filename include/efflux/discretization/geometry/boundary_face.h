#pragma once

#include <efflux/discretization/nodes/local_mesh.h>

namespace efflux {

/// A side of a cell on the boundary, with its Gauss points.
template <int dim>
class BoundaryFace {
 public:
  /// A Gauss point, at which it evaluates complete vectors and adds to local ones.
  class GaussPoint {
   public:
    Point<dim> position;
    Tensor<1, dim> normal;
    double weight = 0;
    double planar_weight = 0;   ///< without the factor 2 pi r of an axisymmetric flow
    double inverse_radius = 0;  ///< 0 on the axis, and unless the flow is axisymmetric

    /// Its share of the unit cell's side.
    double unit_weight() const { return shapes_->weight; }
    /// The edge of the face, if all of it were stretched as it is here.
    double face_size() const { return std::pow(planar_weight / unit_weight(), 1.0 / (dim - 1)); }
    /// The edge of this point's own share of the face.
    double spacing() const { return std::pow(planar_weight, 1.0 / (dim - 1)); }

    Tensor<1, dim> velocity(const Vector& u) const;
    Tensor<2, dim> velocity_gradient(const Vector& u) const {
      return shapes_->velocity.vector_unit_gradient(u, velocity_nodes_) * inverse_jacobian_;
    }
    /// grad u^T n of a solenoidal field, from its values on the face alone.
    Tensor<1, dim> transposed_gradient_on_normal(const Vector& u) const {
      const Tensor<2, dim> gradient = velocity_gradient(u);
      return normal * gradient - (trace(gradient) + hoop_strain(u)) * normal;
    }

    /// u_r / r, which an axisymmetric flow adds to the divergence.
    double hoop_strain(const Vector& u) const {
      return inverse_radius > 0 ? inverse_radius * velocity(u)[1] : 0;
    }
    /// The value of a scalar on the velocity's nodes.
    double scalar(const Vector& s) const { return shapes_->velocity.scalar(s, velocity_nodes_); }
    Tensor<1, dim> scalar_gradient(const Vector& s) const {
      return shapes_->velocity.scalar_unit_gradient(s, velocity_nodes_) * inverse_jacobian_;
    }
    double pressure(const Vector& p) const { return shapes_->pressure.scalar(p, pressure_nodes_); }
    Tensor<1, dim> pressure_gradient(const Vector& p) const {
      return shapes_->pressure.scalar_unit_gradient(p, pressure_nodes_) * inverse_jacobian_;
    }

    /// The value of the cell's velocity shape function i.
    double shape(unsigned i) const { return shapes_->velocity.value[i]; }
    Tensor<1, dim> shape_gradient(unsigned i) const {
      return shapes_->velocity.unit_gradient[i] * inverse_jacobian_;
    }
    /// Its part along the face.
    Tensor<1, dim> surface_gradient(unsigned i) const {
      const Tensor<1, dim> gradient = shape_gradient(i);
      return gradient - (gradient * normal) * normal;
    }
    double pressure_shape(unsigned i) const { return shapes_->pressure.value[i]; }

    /// The cell's extent along the normal.
    double depth = 0;

    /// Adds weight * (force . v + stress : grad_Gamma v) for each test function v.
    void test(const Tensor<1, dim>& force, Vector& integrals) const;
    void test(const Tensor<1, dim>& force, const Tensor<2, dim>& stress, Vector& integrals) const;
    /// Adds weight * value * v for each scalar test function v on the velocity's nodes.
    void test_scalar(double value, Vector& integrals) const;

    /// Adds weight * (value z + flux . grad z) for each test function z of the pressure.
    void test_pressure(double value, Vector& integrals) const;
    void test_pressure(double value, const Tensor<1, dim>& flux, Vector& integrals) const;

   private:
    friend BoundaryFace;
    const typename ReferenceCell<dim>::SidePoint* shapes_ = nullptr;
    const std::vector<unsigned>* on_face_ = nullptr;
    const unsigned* velocity_nodes_ = nullptr;
    const unsigned* pressure_nodes_ = nullptr;
    Tensor<2, dim> inverse_jacobian_;
  };

  /// With no geometry until `place` is called.
  BoundaryFace(const LocalMesh<dim>& mesh, const typename LocalMesh<dim>::BoundarySide& where);

  /// Takes the geometry from the positions of the velocity nodes.
  void place(const Vector& positions, bool is_axisymmetric);

  /// Adds weight * factor * u v at one of its points to a matrix with one component.
  template <typename Matrix>
  void add_mass(const GaussPoint& point, double factor, Matrix& matrix) const {
    std::vector<double> entries;
    for (const unsigned i : in_cell) {
      for (const unsigned j : in_cell) {
        entries.push_back(point.weight * factor * point.shape(i) * point.shape(j));
      }
    }
    matrix.add(cell, in_cell, entries.data(), 1);
  }

  /// The outward normal where the cell's map has this inverse Jacobian.
  Tensor<1, dim> normal(const Tensor<2, dim>& inverse_jacobian) const;

  unsigned cell;
  unsigned side;
  unsigned patch;
  const std::vector<unsigned>& in_cell;  ///< which of the cell's velocity nodes lie on it
  std::vector<unsigned> nodes;           ///< and their local numbers
  std::vector<GaussPoint> points;

 private:
  Tensor<1, dim> unit_normal_;
  double sides_per_square_;  ///< 2 for a triangle, and otherwise 1
};

}  // namespace efflux
