#pragma once

#include <efflux/discretization/forest/forest.h>

namespace efflux {

/// Quadrilaterals or hexahedra, which p4est refines and shares out.
template <int dim>
class CubeForest : public Forest<dim> {
 public:
  using typename Forest<dim>::Cell;

  CubeForest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
             const Refinement<dim>& refinement);

  void adapt(const Marks& marks, CellCargo* cargo) final;
  CellKey key(const Cell& cell) const final;
  std::vector<Point<dim>> positions(const Cell& cell,
                                    const std::vector<Point<dim>>& unit) const final;
  int patch(const Cell& cell, unsigned side) const final;

 private:
  using Forest<dim>::coarse_mesh;
  using Forest<dim>::triangulation_;

  /// How deal.II has turned a coarse cell: its axis d is the mesh's axis[d], perhaps reversed.
  struct Turn {
    std::array<unsigned char, dim> axis;
    std::array<bool, dim> reversed;
  };

  void create_coarse_cells();
  unsigned coarse_side(std::size_t coarse_cell, unsigned side) const;
  void join_periodic_faces();
  void refine_locally(const Refinement<dim>& refinement);

  std::vector<Turn> turns_;
};

}  // namespace efflux
