#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/discretization/space.h>
#include <efflux/flow/solvers/pressure_solver.h>

namespace efflux {

/// Carries the displacement of the boundaries that move into the mesh, by a Laplace problem on the
/// initial mesh in which small cells are stiff. So the mesh comes back when the boundaries do.
///
/// The nodes of the other boundaries slide in the directions in which those are straight, and
/// otherwise stay. All calls are collective.
template <int dim>
class MeshExtension {
 public:
  MeshExtension(const Space<dim>& space, const SolverSettings& settings);

  /// The projector onto the directions in which the boundaries that stay let a node go.
  Tensor<2, dim> freedom(unsigned node) const { return tensor_at<dim>(freedoms_, node); }

  /// Sets d, but at the nodes of the boundaries that move. It comes in as a guess, and goes out
  /// complete. Throws SolveError.
  void extend(Vector& d) const;

 private:
  void project(Vector& x) const;
  /// From a complete d to the correction that its residual asks for, with the opposite sign.
  void precondition_product(const Vector& d, Vector& result) const;

  const Space<dim>& space_;
  const Nodes& nodes_ = space_.velocity_nodes;
  std::array<Vector, dim> freedoms_;
  /// The nodes that are not wholly free in the Laplace problem, with their projectors.
  std::vector<std::pair<unsigned, Tensor<2, dim>>> confined_;
  LocalMatrix<double> matrix_;
  std::array<std::unique_ptr<Inverse>, dim> inverses_;  ///< for each component
  mutable Krylov krylov_;
};

}  // namespace efflux
