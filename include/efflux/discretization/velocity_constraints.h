#pragma once

#include <efflux/discretization/geometry/geometry.h>
#include <efflux/discretization/nodes/local_matrix.h>

namespace efflux {

/// Whether u . n is given there, so that the boundary bears whatever force that takes.
template <int dim>
bool gives_normal_velocity(const BoundaryCondition<dim>& condition) {
  return condition.fixes_velocity() || condition.type == BoundaryType::slip;
}

/// The nodes where the velocity is given, and those where it may only slide along a wall.
/// Where boundaries meet, a moving wall wins over no-slip, that over a given velocity, that over a
/// flow rate, and that over slip.
template <int dim>
class VelocityConstraints {
 public:
  /// Collective.
  VelocityConstraints(const Geometry<dim>& geometry, const Boundaries<dim>& boundaries);

  /// Finds the directions along the slip walls again, after the mesh has moved. Collective.
  void find_sliding_nodes();

  /// Makes u take the boundary values at `time`, and completes it.
  void impose(Vector& u, double time) const;

  struct Given {
    unsigned node;
    unsigned patch;  ///< whose condition wins there
  };
  const std::vector<Given>& given() const { return given_; }

  /// The slip faces that are curved or lie at a kink. A velocity that slides at their nodes still
  /// crosses them in between.
  const std::vector<const BoundaryFace<dim>*>& bent_faces() const { return bent_faces_; }

  /// Removes from x what the boundary conditions fix.
  template <typename Number>
  void project(Array<Number>& x) const;

  /// Adds factor * x to u, where x has been projected in single precision. It does so again in
  /// double, or rounding would let u through a tilted wall.
  void add_projected(double factor, const Array<float>& x, Vector& u) const;

  /// The rows of the projector that `project` applies at each node; see `tensor_at`.
  std::array<Vector, dim> projectors() const {
    std::array<Vector, dim> rows;
    for (unsigned d = 0; d < dim; ++d) {
      rows[d].resize(geometry_.positions.size());
      for (std::size_t k = d; k < rows[d].size(); k += dim) {
        rows[d][k] = 1;
      }
      project(rows[d]);
    }
    return rows;
  }

  /// The same as `project`, for a matrix. One with a single component leaves slip nodes free.
  template <typename Number>
  void project(LocalMatrix<Number>& matrix) const {
    for (const Given& given : given_) {
      matrix.confine(given.node);
    }
    for (const Sliding& sliding : sliding_) {
      if (matrix.components == dim) {
        matrix.confine(sliding.node, &sliding.projector[0][0]);
      }
    }
  }

 private:
  struct Sliding {
    unsigned node;
    Tensor<2, dim> projector;
  };

  void find_bent_faces();

  const Geometry<dim>& geometry_;
  const LocalMesh<dim>& mesh_ = geometry_.mesh;
  const Boundaries<dim>& boundaries_;
  std::vector<Given> given_;
  std::vector<Sliding> sliding_;
  std::vector<const BoundaryFace<dim>*> bent_faces_;
};

}  // namespace efflux
