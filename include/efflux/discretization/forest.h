#pragma once

#include <efflux/discretization/refinement.h>

#include <deal.II/distributed/tria.h>

namespace efflux {

/// The refined p4est triangulation. Geometry and boundary patches come from the coarse mesh, which
/// must outlive it. deal.II's tolerances are absolute, so the triangulation's own vertices are
/// moved and scaled into the unit box.
template <int dim>
class Forest {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  Forest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
         const Refinement<dim>& refinement);

  using Triangulation = dealii::parallel::distributed::Triangulation<dim>;
  const Triangulation& triangulation() const { return triangulation_; }
  /// After a change to it, a new Space replaces those on the forest.
  Triangulation& triangulation() { return triangulation_; }

  const std::string& source() const { return mesh_.source; }

  std::vector<Cell> owned_cells() const;

  CellKey key(const Cell& cell) const;
  /// Of points of the unit cell, on the exact geometry.
  std::vector<Point<dim>> positions(const Cell& cell, const std::vector<Point<dim>>& unit) const;

  /// The patch of a side, or CoarseMesh::interior.
  int patch(const Cell& cell, unsigned side) const;

  /// Where the vertices would be if the coarse cells had straight edges and the periodic boundaries
  /// matched exactly.
  std::vector<Point<dim>> straight_vertices(const Cell& cell) const;

  /// The lower corner of the box round the coarse vertices.
  const Point<dim>& origin() const { return origin_; }

 private:
  /// How deal.II has turned a coarse cell: its axis d is the mesh's axis[d], perhaps reversed.
  struct Turn {
    std::array<unsigned char, dim> axis;
    std::array<bool, dim> reversed;
  };

  std::vector<Point<dim>> unit_vertices();
  void create_coarse_cells();
  unsigned coarse_side(std::size_t coarse_cell, unsigned side) const;
  void join_periodic_faces();
  void refine_locally(const Refinement<dim>& refinement);

  const CoarseMesh& mesh_;
  const std::vector<PeriodicPair>& periodic_;
  std::vector<Turn> turns_;
  Point<dim> origin_;
  double scale_ = 0;
  Triangulation triangulation_{MPI_COMM_WORLD};
};

}  // namespace efflux
