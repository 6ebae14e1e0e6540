#pragma once

#include <efflux/flow/motion/surface_nodes.h>

namespace efflux {

/// Finds the shift s of the surfaces' nodes from two conditions. One makes a surface follow the
/// fluid, which passes the nodes with the velocity v:
///
///   <rate s . n + n . (v . grad_s) s, z> = <v . n, z>.
///
/// The test functions z lean upstream, or an outlet would send wiggles back along the surface.
///
/// The other condition keeps the nodes spread: along the surface, s minimises the gradient of s +
/// drift on the initial surface. The system is small, so every rank solves all of it. A `load` has
/// an entry for each of SurfaceNodes' numbers. All calls are collective.
template <int dim>
class Kinematics {
 public:
  /// On the mesh as it is at the start.
  explicit Kinematics(const SurfaceNodes<dim>& nodes);
  ~Kinematics();

  using GaussPoint = typename BoundaryFace<dim>::GaussPoint;
  using Field = std::function<double(const GaussPoint&)>;

  /// On the mesh as it is now. Where a wiggle would sink back at `sinking_rate` before the fluid
  /// has carried it on, z does not lean. Throws SolveError.
  void factorize(const Field& rate, const Vector& v, const Field& sinking_rate);

  /// <value, z>, after `factorize`. A pinned node's z goes to the others of its faces, so that they
  /// add up to 1.
  Vector load(const Field& value) const;
  Vector flux(const Vector& v) const {
    return load([&](const GaussPoint& point) { return point.velocity(v) * point.normal; });
  }

  /// The result is complete, and 0 off the surfaces. `drift` may be null.
  Vector solve(const Vector& load, const Vector* drift = nullptr) const;

 private:
  /// One of a face's nodes, or one of its masters.
  struct Share {
    unsigned in_face;
    unsigned node;
    double weight;
  };
  struct FaceData {
    std::vector<Share> unknowns;
    std::vector<Share> tests;
    std::vector<double> stiffness;    ///< on the initial surface
    std::vector<double> test_values;  ///< by point and node, from `factorize`
  };
  struct Factor;

  const SurfaceNodes<dim>& nodes_;
  std::vector<FaceData> faces_;
  std::map<unsigned, std::array<Tensor<1, dim>, dim>> directions_;  ///< by local node
  std::unique_ptr<Factor> factor_;
};

}  // namespace efflux
