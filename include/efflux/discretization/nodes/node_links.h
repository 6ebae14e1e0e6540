#pragma once

#include <efflux/discretization/nodes/numbering.h>

#include <map>
#include <unordered_map>

namespace efflux {

/// The constraint on one node, as the weight of each master: u_node = sum of weight * u_master.
using Masters = std::map<GlobalIndex, double>;
/// The constraints of hanging and periodic nodes, by global node number.
using Links = std::unordered_map<GlobalIndex, Masters>;

/// Returns the constraints of the hanging and periodic nodes among `used`. Chains are resolved, so
/// no master is itself constrained. Collective.
///
/// The hanging-node constraints come from deal.II. Its periodic constraints depend on the order in
/// which a rank meets the faces, and form cycles where ranks disagree. So here every rank gathers
/// all periodic relations and resolves them in the same way.
template <int dim>
Links link_nodes(const Forest<dim>& forest, const Numbering<dim>& numbering,
                 const std::vector<GlobalIndex>& used);

}  // namespace efflux
