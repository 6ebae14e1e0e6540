#pragma once

#include <efflux/discretization/elements/reference_cell.h>
#include <efflux/discretization/forest/refinement.h>
#include <efflux/discretization/nodes/nodes.h>

namespace dealii {
template <int dim, int spacedim>
class Mapping;
}

namespace efflux {

template <int dim>
struct Numbering;

/// One rank's cells of a forest, with the nodes of the Taylor-Hood pair on them.
template <int dim>
class LocalMesh {
 public:
  /// Collective.
  LocalMesh(std::shared_ptr<Forest<dim>> on, unsigned degree);
  LocalMesh(const LocalMesh&) = delete;
  LocalMesh& operator=(const LocalMesh&) = delete;
  ~LocalMesh();

  const std::shared_ptr<Forest<dim>> forest;
  const ReferenceCell<dim> reference;
  const std::string source;  ///< for messages

  /// Has the DoFHandler and the AffineConstraints.
  const Numbering<dim>& numbering(Basis basis) const {
    return *numberings_[static_cast<unsigned>(basis)];
  }
  const Nodes& nodes(Basis basis) const { return *nodes_[static_cast<unsigned>(basis)]; }
  /// The same geometry as `positions`, for deal.II's tools. The first call builds it.
  const dealii::Mapping<dim, dim>& mapping() const;

  struct BoundarySide {
    unsigned cell;
    unsigned side;
    unsigned patch;
  };
  std::vector<CellKey> keys;
  std::vector<BoundarySide> boundary;

  Vector positions;  ///< of the velocity nodes: the geometry has their degree
  Vector pressure_positions;
  /// The positions less their interpolant in the pressure space. Empty unless `is_curved`.
  Vector beyond_pressure;
  bool is_curved = false;  ///< on any rank

  unsigned n_cells() const { return keys.size(); }
  const unsigned* velocity_nodes_of(unsigned cell) const { return nodes_[0]->of_cell(cell); }
  const unsigned* pressure_nodes_of(unsigned cell) const { return nodes_[1]->of_cell(cell); }
  Point<dim> position(unsigned node) const { return Point<dim>(vector_at<dim>(positions, node)); }
  const Point<dim>& centre(unsigned cell) const { return centres_[cell]; }
  Point<dim> corner(unsigned cell, unsigned vertex) const {
    return position(velocity_nodes_of(cell)[reference.velocity.at_vertex[vertex]]);
  }

  /// The shortest and the longest edge of a cell.
  std::pair<double, double> edge_range(unsigned cell) const;

 private:
  /// Takes a vector's values from the velocity's nodes to the pressure's.
  Vector at_pressure_nodes(const Vector& x) const;
  void close_gaps(const Vector& straight);
  void measure_curvature(const Vector& straight);

  std::array<std::unique_ptr<Numbering<dim>>, 2> numberings_;
  std::array<const Nodes*, 2> nodes_{};
  std::vector<Point<dim>> centres_;
  mutable std::shared_ptr<const dealii::Mapping<dim, dim>> mapping_;
};

}  // namespace efflux
