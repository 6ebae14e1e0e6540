#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The data and the terms on the boundary where (sigma - p I) n = g.
template <int dim>
class NaturalBoundary {
 public:
  using Selection = std::function<bool(const BoundaryCondition<dim>&)>;

  explicit NaturalBoundary(const Space<dim>& space);

  /// The pressure nodes on it.
  const std::vector<unsigned>& nodes() const { return nodes_; }

  /// -g . n at those nodes, as the mean over the faces there, and 0 at all other nodes.
  /// With a selection, the other faces count as 0.
  Vector normal_load(double time, const Selection& selected = {}) const;

  /// The L2 projection onto the pressures on it, and 0 at all other nodes.
  using PointValue = std::function<double(const BoundaryCondition<dim>&,
                                          const typename BoundaryFace<dim>::GaussPoint&)>;
  Vector project(const PointValue& value) const;

  /// Takes their mean out of a pressure's values on it, and returns that. Other values become 0.
  double remove_level(Vector& pressure) const;

  /// By how much g differs from a constant pressure, at the most.
  double driving_traction(double time) const;

  /// The largest |g| of the whole tractions between time 0 and `end_time`, by sampling.
  double largest_traction(double end_time) const;

  /// Adds <g, v> to a local vector.
  void add_traction(double time, Vector& load) const;

  /// From the gradient of the increment, and the normal.
  using BoundaryStress =
      std::function<Tensor<2, dim>(const Tensor<1, dim>&, const Tensor<1, dim>&)>;
  /// Adds -<excess n, v> - <boundary stress, grad_Gamma v> to a local vector. `excess` is a
  /// pressure, and may be null.
  void add_scheme_terms(const BoundaryStress& boundary_stress, const Vector& increment,
                        const Vector* excess, Vector& load) const;

 private:
  struct FaceNode {
    unsigned node;
    unsigned patch;
    Point<dim> position;
    Tensor<1, dim> normal;
  };

  void measure();

  const Space<dim>& space_;
  std::vector<const BoundaryFace<dim>*> faces_;
  std::vector<unsigned> nodes_;
  std::vector<FaceNode> face_nodes_;
  Vector faces_at_node_;
  Vector inverse_areas_;  ///< of the nodes
  Subscription on_move_ = space_.follow([this] { measure(); });
};

}  // namespace efflux
