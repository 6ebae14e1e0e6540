#pragma once

#include <efflux/discretization/kernels/gather_scatter.h>
#include <efflux/discretization/space.h>

namespace efflux {

/// Returns 1 / V at each node, for averaging the cells' values there. V is the sum of
/// weights[i] * volume over the cells that have the node as their node i, so a cell's share of the
/// node is weights[i] * volume / V. A hanging node gets 0, and a periodic node gets its master's
/// value. Collective.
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
