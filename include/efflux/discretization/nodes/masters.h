#pragma once

#include <efflux/discretization/nodes/nodes.h>

#include <algorithm>

namespace efflux {

/// Calls visit(master, weight) for a linked node's masters, or for any other node itself.
template <typename Visit>
void for_each_master(const Nodes& nodes, unsigned node, const Visit& visit) {
  auto link = std::partition_point(nodes.links.begin(), nodes.links.end(),
                                   [node](const Nodes::Link& other) { return other.node < node; });
  if (link == nodes.links.end() || link->node != node) {
    visit(node, 1.0);
  }
  for (; link != nodes.links.end() && link->node == node; ++link) {
    visit(link->master, link->weight);
  }
}

}  // namespace efflux
