#pragma once

#include <efflux/flow/local_flow.h>
#include <efflux/output/measures/nodal_mean.h>

namespace efflux {

/// The no-slip boundaries, and those whose given velocity runs along them. Collective.
template <int dim>
class Walls {
 public:
  Walls(const Space<dim>& space, const Fluid& fluid, double end_time);

  const std::vector<const BoundaryFace<dim>*> faces;

  /// The stress on the wall, with the density. It is 0 at other nodes.
  NodalField shear_stress(const Vector& u, const ScalarVectors& scalars) const;
  unsigned n_components() const { return fluid_.has_swirl ? 3U : dim; }

 private:
  struct WallNode {
    unsigned node;
    CellAtNode<dim> at;
    Tensor<1, dim> normal;
  };

  void place_nodes();

  const Space<dim>& space_;
  const Fluid& fluid_;
  std::vector<WallNode> nodes_;  ///< once for each face
  Subscription on_move_ = space_.follow([this] { place_nodes(); });
};

}  // namespace efflux
