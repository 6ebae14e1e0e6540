#pragma once

#include <efflux/base/error.h>
#include <efflux/discretization/local_mesh.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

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

  /// The matching coarse faces of the periodic boundaries, of the triangulation or a DoFHandler.
  template <typename Mesh>
  auto periodic_faces(const Mesh& mesh) const {
    std::vector<dealii::GridTools::PeriodicFacePair<typename Mesh::cell_iterator>> faces;
    for (unsigned pair = 0; pair < periodic_.size(); ++pair) {
      const Tensor<1, dim> shift = to_point<dim>(periodic_[pair].shift);
      int direction = 0;
      for (int d = 1; d < dim; ++d) {
        direction = std::abs(shift[d]) > std::abs(shift[direction]) ? d : direction;
      }
      try {
        dealii::GridTools::collect_periodic_faces(mesh, periodic_id(pair, 0), periodic_id(pair, 1),
                                                  direction, faces, shift);
      } catch (const dealii::ExceptionBase&) {
        throw InputError(periodic_[pair].origin +
                         ": the faces of this boundary and of its partner do not match one to one");
      }
    }
    return faces;
  }

 private:
  /// How deal.II has turned a coarse cell: its axis d is the mesh's axis[d], perhaps reversed.
  struct Turn {
    std::array<unsigned char, dim> axis;
    std::array<bool, dim> reversed;
  };

  static dealii::types::boundary_id periodic_id(unsigned pair, unsigned end) {
    return 1 + 2 * pair + end;
  }

  void create_coarse_cells();
  void join_periodic_faces();
  void refine_locally(const Refinement<dim>& refinement);

  const CoarseMesh& mesh_;
  const std::vector<PeriodicPair>& periodic_;
  std::vector<Turn> turns_;
  dealii::parallel::distributed::Triangulation<dim> triangulation_{MPI_COMM_WORLD};
};

}  // namespace efflux
