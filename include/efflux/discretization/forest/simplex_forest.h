#pragma once

#include <efflux/discretization/forest/forest.h>

namespace efflux {

/// Triangles or tetrahedra. They are partitioned and refined first, and deal.II's fully distributed
/// triangulation then gets this rank's cells and those that touch them.
template <int dim>
class SimplexForest : public Forest<dim> {
 public:
  using typename Forest<dim>::Cell;

  SimplexForest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
                unsigned refinements);

  /// Throws RunError if any cell is marked, since simplices are refined all alike.
  void adapt(const Marks& marks, CellCargo* cargo) final;
  CellKey key(const Cell& cell) const final;
  std::vector<Point<dim>> positions(const Cell& cell,
                                    const std::vector<Point<dim>>& unit) const final;
  int patch(const Cell& cell, unsigned side) const final { return patches_[cell->index()][side]; }

 private:
  unsigned refinements_;
  // For each cell of the triangulation.
  decltype(CoarseMesh::chart) chart_;
  std::vector<unsigned> numbers_;  ///< in the refined mesh
  std::vector<std::array<int, 6>> patches_;
};

}  // namespace efflux
