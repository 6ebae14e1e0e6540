#pragma once

#include <efflux/discretization/forest/refinement.h>
#include <efflux/mesh/cell_kind.h>

#include <deal.II/distributed/tria_base.h>

namespace efflux {

/// The refined triangulation, shared out among the ranks. Geometry and boundary patches come from
/// the coarse mesh, which must outlive it. deal.II's tolerances are absolute, so the
/// triangulation's own vertices are moved and scaled into the unit box.
template <int dim>
class Forest {
 public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  using Triangulation = dealii::parallel::TriangulationBase<dim>;

  Forest(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic)
      : coarse_mesh(mesh), periodic_pairs(periodic) {}
  virtual ~Forest() = default;

  const CoarseMesh& coarse_mesh;
  const std::vector<PeriodicPair>& periodic_pairs;

  const Triangulation& triangulation() const { return *triangulation_; }

  /// Refines and coarsens the marked cells, and shares the cells out anew. `cargo` may be null.
  /// A new Space must then replace those on the forest. Collective.
  virtual void adapt(const Marks& marks, CellCargo* cargo) = 0;

  std::vector<Cell> owned_cells() const;
  std::vector<CellKey> owned_keys() const;

  virtual CellKey key(const Cell& cell) const = 0;
  /// Of points of the unit cell, on the exact geometry.
  virtual std::vector<Point<dim>> positions(const Cell& cell,
                                            const std::vector<Point<dim>>& unit) const = 0;

  /// The patch of a side, or CoarseMesh::interior.
  virtual int patch(const Cell& cell, unsigned side) const = 0;

  /// Where the vertices would be if the coarse cells had straight edges and the periodic boundaries
  /// matched exactly.
  std::vector<Point<dim>> straight_vertices(const Cell& cell) const;

  /// The lower corner of the box round the coarse vertices, and its diagonal.
  const Point<dim>& origin() const { return origin_; }
  double scale() const { return scale_; }

 protected:
  /// The coarse mesh's vertices in the unit box. Sets the origin and the scale.
  std::vector<Point<dim>> unit_vertices();
  [[noreturn]] void refuse_cells() const;

  std::unique_ptr<Triangulation> triangulation_;

 private:
  Point<dim> origin_;
  double scale_ = 0;
};

}  // namespace efflux
