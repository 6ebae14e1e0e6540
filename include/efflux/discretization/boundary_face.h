#pragma once

#include <efflux/discretization/local_mesh.h>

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

    Tensor<1, dim> velocity(const Vector& u) const;
    Tensor<2, dim> velocity_gradient(const Vector& u) const {
      return shapes_->velocity.vector_slope(u, velocity_nodes_) * inverse_jacobian_;
    }
    double pressure(const Vector& p) const { return shapes_->pressure.scalar(p, pressure_nodes_); }
    Tensor<1, dim> pressure_gradient(const Vector& p) const {
      return shapes_->pressure.scalar_slope(p, pressure_nodes_) * inverse_jacobian_;
    }

    /// The value of the cell's velocity shape function i.
    double shape(unsigned i) const { return shapes_->velocity.value[i]; }

    /// Adds weight * (force . v + stress : grad_Gamma v) for each test function v.
    void test(const Tensor<1, dim>& force, Vector& integrals) const;
    void test(const Tensor<1, dim>& force, const Tensor<2, dim>& stress, Vector& integrals) const;

   private:
    friend BoundaryFace;
    struct UnitShapes {
      Shapes<dim, 2> velocity;
      Shapes<dim, 1> pressure;
      std::array<unsigned, n_points<dim - 1>> on_face;
    };
    static const UnitShapes& unit_shapes(unsigned side, unsigned q);

    const UnitShapes* shapes_ = nullptr;
    const unsigned* velocity_nodes_ = nullptr;
    const unsigned* pressure_nodes_ = nullptr;
    Tensor<2, dim> inverse_jacobian_;
  };

  BoundaryFace(const LocalMesh<dim>& mesh, const typename LocalMesh<dim>::BoundarySide& where);

  /// The outward normal where the cell's map has this inverse Jacobian.
  Tensor<1, dim> normal(const Tensor<2, dim>& inverse_jacobian) const;

  unsigned cell;
  unsigned side;
  unsigned patch;
  std::array<unsigned, n_points<dim - 1>> in_cell;  ///< which of the cell's Q2 nodes lie on it
  std::array<unsigned, n_points<dim - 1>> nodes;    ///< and their local numbers
  std::array<GaussPoint, n_points<dim - 1>> points;
};

}  // namespace efflux
