#pragma once

#include <efflux/discretization/nodes/numbering.h>

#include <map>
#include <unordered_map>

namespace efflux {

/// The weight of each master of a node.
using Masters = std::map<GlobalIndex, double>;
using Links = std::unordered_map<GlobalIndex, Masters>;

/// The hanging and periodic nodes among `used`, each with masters that are free. Collective.
///
/// deal.II gives the hanging nodes. Its periodic constraints depend on the order in which a rank
/// meets the faces, and form cycles where ranks disagree, so every rank joins those alike here.
template <int dim>
Links link_nodes(const Forest<dim>& forest, const Numbering<dim>& numbering,
                 const std::vector<GlobalIndex>& used);

}  // namespace efflux
