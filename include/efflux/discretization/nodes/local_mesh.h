#pragma once

#include <efflux/discretization/elements/reference_cell.h>
#include <efflux/discretization/forest/refinement.h>
#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

template <int dim>
struct Numbering;

/// One rank's cells of a forest, with the nodes of the Taylor-Hood pair on them. It holds what
/// stays the same while the mesh moves. Geometry says where the nodes are.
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
  /// Those of `reference.linear`, which at degree 2 are the pressure's.
  const Nodes& vertex_nodes() const;
  struct BoundarySide {
    unsigned cell;
    unsigned side;
    unsigned patch;
  };
  std::vector<CellKey> keys;
  std::vector<BoundarySide> boundary;
  /// The cells with a velocity node that is Nodes::at_border. They come first.
  unsigned n_border_cells = 0;

  /// Where the forest puts the velocity nodes, before any displacement.
  Vector undisplaced;
  /// How far that is from the mesh with straight edges. Unlike a position, this has no jump across
  /// a periodic boundary.
  Vector bulge;

  unsigned n_cells() const { return keys.size(); }
  const unsigned* velocity_nodes_of(unsigned cell) const { return nodes_[0]->of_cell(cell); }
  const unsigned* pressure_nodes_of(unsigned cell) const { return nodes_[1]->of_cell(cell); }

 private:
  void close_gaps(const Vector& straight);

  std::array<std::unique_ptr<Numbering<dim>>, 2> numberings_;
  std::unique_ptr<Numbering<dim>> of_vertices_;
  std::array<const Nodes*, 2> nodes_{};
};

}  // namespace efflux
