#include <efflux/base/ranks.h>
#include <efflux/discretization/nodes/local_mesh.h>
#include <efflux/discretization/nodes/numbering.h>

#include <algorithm>
#include <numeric>

namespace efflux {
namespace {

template <int dim>
Place place_of(const Point<dim>& point, const Forest<dim>& forest) {
  const Coordinates x = to_coordinates(point - forest.origin());
  return {static_cast<float>(x[0]), static_cast<float>(x[1]), static_cast<float>(x[2])};
}

template <int dim>
struct PlacedCell {
  typename Forest<dim>::Cell cell;
  std::vector<Point<dim>> nodes;
  Point<dim> centre;
};

template <int dim>
std::vector<PlacedCell<dim>> placed_cells(const Forest<dim>& forest,
                                          const ReferenceCell<dim>& reference) {
  const Shapes<dim> at_centre = reference.velocity.shapes_at(reference.centre);
  std::vector<PlacedCell<dim>> cells;
  for (const auto& cell : forest.owned_cells()) {
    const std::vector<Point<dim>> nodes = forest.positions(cell, reference.velocity.nodes);
    cells.push_back({cell, nodes, at_centre.point(nodes)});
  }
  std::sort(cells.begin(), cells.end(), [&](const auto& a, const auto& b) {
    return place_of(a.centre, forest) < place_of(b.centre, forest);
  });
  return cells;
}

template <int dim>
std::unique_ptr<Numbering<dim>> number_nodes(const Forest<dim>& forest,
                                             const ReferenceCell<dim>& reference,
                                             const Element<dim>& element,
                                             const std::vector<PlacedCell<dim>>& placed) {
  std::vector<typename Forest<dim>::Cell> cells;
  std::vector<Place> places;
  const std::vector<Shapes<dim>> at_nodes = reference.velocity.shapes_at(element.nodes);
  for (const auto& [cell, nodes, centre] : placed) {
    cells.push_back(cell);
    for (unsigned i = 0; i < element.size(); ++i) {
      places.push_back(
          place_of(&element == &reference.velocity ? nodes[i] : at_nodes[i].point(nodes), forest));
    }
  }
  return std::make_unique<Numbering<dim>>(forest, element, cells, places);
}

/// Moves the cells that touch another rank's nodes to the front, in both lists. Returns their
/// count.
template <int dim>
unsigned put_border_first(std::vector<PlacedCell<dim>>& cells, Nodes& nodes) {
  std::vector<bool> at_border = nodes.at_border();
  if (nodes.n_owned > 0 && nodes.n_local > nodes.n_owned) {
    at_border[nodes.n_owned - 1] = true;  // BatchPair's stores there reach into the first ghost
  }
  std::vector<unsigned> order(cells.size());
  std::iota(order.begin(), order.end(), 0);
  const auto first_inner = std::stable_partition(order.begin(), order.end(), [&](unsigned cell) {
    return std::any_of(nodes.of_cell(cell), nodes.of_cell(cell) + nodes.per_cell,
                       [&](unsigned node) { return at_border[node]; });
  });
  std::vector<PlacedCell<dim>> moved;
  std::vector<unsigned> in_cells;
  in_cells.reserve(nodes.in_cells.size());
  for (const unsigned cell : order) {
    moved.push_back(std::move(cells[cell]));
    in_cells.insert(in_cells.end(), nodes.of_cell(cell), nodes.of_cell(cell) + nodes.per_cell);
  }
  cells = std::move(moved);
  nodes.in_cells = std::move(in_cells);
  return first_inner - order.begin();
}

}  // namespace

template <int dim>
LocalMesh<dim>::LocalMesh(std::shared_ptr<Forest<dim>> on, unsigned degree)
    : forest(std::move(on)),
      reference(degree, forest->coarse_mesh.is_simplicial),
      source(forest->coarse_mesh.source) {
  std::vector<PlacedCell<dim>> cells = placed_cells(*forest, reference);
  for (const Basis basis : both_bases) {
    const auto index = static_cast<unsigned>(basis);
    numberings_[index] = number_nodes(*forest, reference, reference.element(basis), cells);
    nodes_[index] = &numberings_[index]->nodes;
    if (basis == Basis::velocity) {
      n_border_cells = put_border_first(cells, numberings_[index]->nodes);
    }
  }
  if (degree > 2) {
    of_vertices_ = number_nodes(*forest, reference, reference.linear, cells);
  }

  undisplaced.resize(std::size_t{dim} * nodes(Basis::velocity).n_local);
  Vector straight = undisplaced;
  for (unsigned c = 0; c < cells.size(); ++c) {
    const auto& [cell, exact, centre] = cells[c];
    keys.push_back(forest->key(cell));

    const std::vector<Point<dim>> vertices = forest->straight_vertices(cell);
    for (unsigned i = 0; i < exact.size(); ++i) {
      const unsigned node = velocity_nodes_of(c)[i];
      set_vector_at<dim>(undisplaced, node, exact[i]);
      set_vector_at<dim>(straight, node, reference.linear_at_nodes[i].point(vertices));
    }
    for (const unsigned side : cell->face_indices()) {
      if (const int patch = forest->patch(cell, side); patch != CoarseMesh::interior) {
        boundary.push_back({c, side, static_cast<unsigned>(patch)});
      }
    }
  }
  nodes(Basis::velocity).update_ghosts(undisplaced);
  nodes(Basis::velocity).update_ghosts(straight);
  close_gaps(straight);
  combine(bulge, 1, undisplaced, -1, straight);
}

template <int dim>
LocalMesh<dim>::~LocalMesh() = default;

template <int dim>
const Nodes& LocalMesh<dim>::vertex_nodes() const {
  return of_vertices_ ? of_vertices_->nodes : nodes(Basis::pressure);
}

/// Moves linked nodes from the exact geometry onto their masters' face, so that no gap is left.
/// Positions jump across a periodic boundary, but their bulge beyond the straight mesh does not.
template <int dim>
void LocalMesh<dim>::close_gaps(const Vector& straight) {
  const Nodes& all = nodes(Basis::velocity);
  combine(bulge, 1, undisplaced, -1, straight);
  all.fill_links(bulge);
  for (const Nodes::Link& link : all.links) {
    set_vector_at<dim>(undisplaced, link.node,
                       vector_at<dim>(straight, link.node) + vector_at<dim>(bulge, link.node));
  }
  all.update_ghosts(undisplaced);
}

template class LocalMesh<2>;
template class LocalMesh<3>;

}  // namespace efflux
