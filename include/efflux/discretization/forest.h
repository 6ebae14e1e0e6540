#pragma once

#include <efflux/discretization/local_mesh.h>

#include <deal.II/distributed/tria.h>

namespace efflux {

/// The refined p4est triangulation. It supplies topology only: geometry and boundary patches come
/// from the coarse mesh.
template <int dim>
class Forest {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  Forest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
         const Refinement<dim>& refinement);

  const dealii::parallel::distributed::Triangulation<dim>& triangulation() const {
    return triangulation_;
  }

  std::vector<Cell> owned_cells() const;

  CellKey key(const Cell& cell) const;
  std::array<Point<dim>, n_points<dim>> node_positions(const Cell& cell) const;

  /// The patch of a side, or CoarseMesh::interior.
  int patch(const Cell& cell, unsigned side) const;

  /// Where the nodes would be if the coarse cells had straight edges and the periodic boundaries
  /// matched exactly.
  std::array<Point<dim>, n_points<dim>> straight_positions(const Cell& cell) const;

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
  // deal.II's tolerances are absolute, so its vertices are moved and scaled into the unit box.
  Point<dim> origin_;
  double scale_ = 0;
  dealii::parallel::distributed::Triangulation<dim> triangulation_{MPI_COMM_WORLD};
};

}  // namespace efflux
