#pragma once

#include <efflux/discretization/elements/element.h>
#include <efflux/discretization/forest/forest.h>
#include <efflux/discretization/nodes/nodes.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

namespace efflux {

using GlobalIndex = dealii::types::global_dof_index;

/// Cells and nodes are numbered by their place: along x, then y, then z. That follows most flows,
/// and on a structured mesh it makes the incomplete factors of a mass matrix exact.
/// Single precision hides the rounding that would break ties.
using Place = std::array<float, 3>;

/// deal.II's objects for one scalar element on a forest.
template <int dim>
struct Numbering {
  using Cell = typename Forest<dim>::Cell;

  /// `places` has those of the nodes of the owned `cells`, cell after cell. Collective.
  Numbering(const Forest<dim>& forest, const Element<dim>& of_element,
            const std::vector<Cell>& cells, const std::vector<Place>& places);

  /// x fastest.
  std::vector<GlobalIndex> cell_nodes(const Cell& cell) const;

  /// With room for the nodes in `stored`.
  dealii::AffineConstraints<double> empty_constraints(const dealii::IndexSet& stored) const;

  const Element<dim>& element;
  dealii::DoFHandler<dim> dofs;
  /// The hanging and periodic nodes of this rank's cells. Boundary values are not among them.
  dealii::AffineConstraints<double> constraints;
  /// The same numbers and constraints, laid out flat for the kernels.
  Nodes nodes;
};

}  // namespace efflux
