#pragma once

#include <efflux/discretization/forest.h>

#include <deal.II/dofs/dof_handler.h>

#include <map>
#include <unordered_map>

namespace efflux {

using GlobalIndex = dealii::types::global_dof_index;

/// The weight of each master of a node.
using Masters = std::map<GlobalIndex, double>;

/// The nodes of a cell, x fastest.
template <int dim>
std::vector<GlobalIndex> cell_nodes(const dealii::DoFHandler<dim>& dofs,
                                    const typename Forest<dim>::Cell& cell);

/// The hanging and periodic nodes among `used`, each with masters that are free. Collective.
///
/// deal.II gives the hanging nodes. Its periodic constraints depend on the order in which a rank
/// meets the faces, and form cycles where ranks disagree, so every rank joins those alike here.
template <int dim>
std::unordered_map<GlobalIndex, Masters> link_nodes(const Forest<dim>& forest,
                                                    const dealii::DoFHandler<dim>& dofs,
                                                    const std::vector<GlobalIndex>& used);

}  // namespace efflux
