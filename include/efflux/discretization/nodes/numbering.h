#pragma once

#include <efflux/discretization/elements/element.h>
#include <efflux/discretization/forest/forest.h>
#include <efflux/discretization/nodes/nodes.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

namespace efflux {

using GlobalIndex = dealii::types::global_dof_index;

/// The position by which cells and nodes are sorted: by x, then y, then z. That order follows most
/// flows, and on a structured mesh it makes the ILU of a mass matrix exact. Single precision hides
/// the rounding errors that would break ties.
using Place = std::array<float, 3>;

/// Numbers the nodes (degrees of freedom) of one scalar element on the distributed mesh, and finds
/// their constraints. Each rank's own nodes are sorted by Place.
template <int dim>
struct Numbering {
  using Cell = typename Forest<dim>::Cell;

  /// `cells` are this rank's own cells, and `places` holds the positions of their nodes, cell after
  /// cell. The forest and the element must outlive this object. Collective.
  Numbering(const Forest<dim>& forest, const Element<dim>& of_element,
            const std::vector<Cell>& cells, const std::vector<Place>& places);

  /// Returns the global numbers of a cell's nodes, in the order of Element::nodes.
  std::vector<GlobalIndex> cell_nodes(const Cell& cell) const;

  /// Returns an empty set of constraints that can hold those of the nodes in `stored`.
  dealii::AffineConstraints<double> empty_constraints(const dealii::IndexSet& stored) const;

  const Element<dim>& element;
  dealii::DoFHandler<dim> dofs;
  /// The constraints of the hanging and periodic nodes of this rank's cells. Dirichlet conditions
  /// are not among them.
  dealii::AffineConstraints<double> constraints;
  /// The same numbers and constraints, laid out flat for the kernels.
  Nodes nodes;
};

}  // namespace efflux
