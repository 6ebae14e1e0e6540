#pragma once

#include <efflux/discretization/kernels/gather_scatter.h>
#include <efflux/discretization/space.h>

namespace efflux {

/// At each node, one over the volume of the cells round it; 0 if it hangs. A cell counts with
/// weights[i] at its node i. Times its own part, that is the cell's share of the node. Collective.
template <int dim>
Vector inverse_node_volumes(const Space<dim>& space, Basis basis,
                            const std::vector<double>& weights) {
  const Nodes& nodes = space.mesh.nodes(basis);
  Vector result(nodes.n_local);
  for (const Batch<dim>& batch : space.batches) {
    for (unsigned i = 0; i < nodes.per_cell; ++i) {
      scatter_add<1>({weights[i] * batch.volume()}, batch.nodes(basis)[i], result.data());
    }
  }
  for (const Nodes::Link& link : nodes.links) {
    result[link.node] *= link.weight == 1 ? 1 : 0;
  }
  nodes.assemble(result);
  for (double& entry : result) {
    entry = entry > 0 ? 1 / entry : 0;
  }
  for (const Nodes::Link& link : nodes.links) {
    result[link.node] = link.weight == 1 ? result[link.master] : 0;
  }
  return result;
}

}  // namespace efflux
