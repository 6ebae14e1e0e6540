#include <efflux/base/ranks.h>
#include <efflux/discretization/forest.h>
#include <efflux/discretization/local_mesh.h>
#include <efflux/discretization/node_links.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace efflux {
namespace {

/// Cells and nodes are numbered by their place: along x, then y, then z. That follows most flows,
/// and on a structured mesh it makes the incomplete factors of a mass matrix exact.
/// Single precision hides the rounding that would break ties.
using Place = std::array<float, 3>;

template <int dim>
struct PlacedCell {
  typename Forest<dim>::Cell cell;
  std::array<Point<dim>, n_points<dim>> nodes;
  Point<dim> origin;

  Place place(unsigned node = n_points<dim> / 2) const {
    const Coordinates x = to_coordinates(nodes[node] - origin);
    return {static_cast<float>(x[0]), static_cast<float>(x[1]), static_cast<float>(x[2])};
  }
};

template <int dim>
std::vector<PlacedCell<dim>> placed_cells(const Forest<dim>& forest) {
  std::vector<PlacedCell<dim>> cells;
  for (const auto& cell : forest.owned_cells()) {
    cells.push_back({cell, forest.node_positions(cell), forest.origin()});
  }
  std::sort(cells.begin(), cells.end(),
            [](const auto& a, const auto& b) { return a.place() < b.place(); });
  return cells;
}

std::vector<unsigned> sorted_by_place(const std::vector<Place>& places) {
  std::vector<unsigned> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](unsigned a, unsigned b) { return places[a] < places[b]; });
  return order;
}

/// The nodes of other ranks among `used` and their masters.
dealii::IndexSet ghosts_of(const std::vector<GlobalIndex>& used, const dealii::IndexSet& owned,
                           const std::unordered_map<GlobalIndex, Masters>& links) {
  std::vector<GlobalIndex> foreign;
  const auto note = [&](GlobalIndex index) {
    if (!owned.is_element(index)) {
      foreign.push_back(index);
    }
  };
  for (const GlobalIndex index : used) {
    note(index);
  }
  for (const auto& link : links) {
    for (const auto& master : link.second) {
      note(master.first);
    }
  }
  std::sort(foreign.begin(), foreign.end());
  dealii::IndexSet ghosts(owned.size());
  ghosts.add_indices(foreign.begin(), std::unique(foreign.begin(), foreign.end()));
  return ghosts;
}

std::vector<Nodes::Neighbour> neighbours_of(const dealii::Utilities::MPI::Partitioner& partitioner,
                                            const std::vector<unsigned>& renumbered) {
  std::map<int, Nodes::Neighbour> by_rank;
  unsigned ghost = partitioner.locally_owned_size();
  for (const auto& [rank, count] : partitioner.ghost_targets()) {
    for (unsigned i = 0; i < count; ++i) {
      by_rank[rank].imported.push_back(renumbered[ghost++]);
    }
  }
  std::vector<unsigned> exported;
  for (const auto& [begin, end] : partitioner.import_indices()) {
    exported.insert(exported.end(), renumbered.begin() + begin, renumbered.begin() + end);
  }
  auto next = exported.begin();
  for (const auto& [rank, count] : partitioner.import_targets()) {
    by_rank[rank].exported.assign(next, next + count);
    next += count;
  }
  std::vector<Nodes::Neighbour> neighbours;
  for (auto& [rank, neighbour] : by_rank) {
    neighbour.rank = rank;
    neighbours.push_back(std::move(neighbour));
  }
  return neighbours;
}

template <int dim>
Nodes number_nodes(const Forest<dim>& forest, const std::vector<PlacedCell<dim>>& cells,
                   unsigned degree) {
  const dealii::FE_Q<dim> element(degree);
  dealii::DoFHandler<dim> dofs(forest.triangulation());
  dofs.distribute_dofs(element);
  std::vector<GlobalIndex> used;
  for (const PlacedCell<dim>& placed : cells) {
    const std::vector<GlobalIndex> of_cell = cell_nodes(dofs, placed.cell);
    used.insert(used.end(), of_cell.begin(), of_cell.end());
  }
  const auto links = link_nodes(forest, dofs, used);
  const dealii::IndexSet& owned = dofs.locally_owned_dofs();
  const dealii::Utilities::MPI::Partitioner partitioner(owned, ghosts_of(used, owned, links),
                                                        MPI_COMM_WORLD);
  Nodes nodes;
  nodes.per_cell = element.n_dofs_per_cell();
  nodes.n_owned = partitioner.locally_owned_size();
  nodes.n_local = nodes.n_owned + partitioner.n_ghost_indices();
  nodes.n_global = dofs.n_dofs();

  std::vector<Place> places(nodes.n_local);
  for (std::size_t k = 0; k < used.size(); ++k) {
    const unsigned i = k % nodes.per_cell;
    places[partitioner.global_to_local(used[k])] =
        cells[k / nodes.per_cell].place(degree == 1 ? corner_node(i) : i);
  }
  std::vector<unsigned> renumbered(nodes.n_local);
  unsigned next_owned = 0;
  unsigned next_ghost = nodes.n_owned;
  for (const unsigned node : sorted_by_place(places)) {
    renumbered[node] = node < nodes.n_owned ? next_owned++ : next_ghost++;
    nodes.by_place.push_back(renumbered[node]);
  }
  const auto local = [&](GlobalIndex index) {
    return renumbered[partitioner.global_to_local(index)];
  };
  for (const GlobalIndex index : used) {
    nodes.in_cells.push_back(local(index));
  }
  for (const auto& [index, masters] : links) {
    for (const auto& [master, weight] : masters) {
      nodes.links.push_back({local(index), local(master), weight});
    }
  }
  std::stable_sort(nodes.links.begin(), nodes.links.end(),
                   [](const auto& a, const auto& b) { return a.node < b.node; });
  nodes.neighbours = neighbours_of(partitioner, renumbered);
  return nodes;
}

/// Moves linked nodes from the exact geometry onto their masters' Q2 face, so that no gap is left.
/// Positions jump across a periodic boundary, but their bulge beyond the straight mesh does not.
template <int dim>
void close_gaps(LocalMesh<dim>& mesh, const Vector& straight) {
  const Nodes& nodes = mesh.velocity_nodes;
  Vector bulge;
  combine(bulge, 1, mesh.positions, -1, straight);
  nodes.fill_links(bulge);
  for (const Nodes::Link& link : nodes.links) {
    set_vector_at<dim>(mesh.positions, link.node,
                       vector_at<dim>(straight, link.node) + vector_at<dim>(bulge, link.node));
  }
  nodes.update_ghosts(mesh.positions);
}

template <int dim>
void measure_curvature(LocalMesh<dim>& mesh, const Vector& straight) {
  const Nodes& nodes = mesh.velocity_nodes;
  const Nodes& vertices = mesh.pressure_nodes;
  Vector bulge;
  combine(bulge, 1, mesh.positions, -1, straight);
  Vector at_vertices(std::size_t{dim} * vertices.n_local);
  for (std::size_t k = 0; k < vertices.in_cells.size(); ++k) {
    const unsigned node = nodes.of_cell(k / vertices.per_cell)[corner_node(k % vertices.per_cell)];
    set_vector_at<dim>(at_vertices, vertices.in_cells[k], vector_at<dim>(bulge, node));
  }
  vertices.update_ghosts(at_vertices);
  vertices.fill_links(at_vertices);

  Vector beyond(bulge.size());
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const auto& shapes = shapes_at_nodes<dim, 1>()[k % nodes.per_cell];
    set_vector_at<dim>(beyond, nodes.in_cells[k],
                       vector_at<dim>(bulge, nodes.in_cells[k]) -
                           shapes.vector(at_vertices, vertices.of_cell(k / nodes.per_cell)));
  }
  const double rounding = 1e-14 * ranks::max(largest_magnitude(mesh.positions));
  mesh.is_curved = ranks::max(largest_magnitude(beyond)) > rounding;
  if (mesh.is_curved) {
    mesh.beyond_q1 = std::move(beyond);
  }
}

}  // namespace

template <int dim>
LocalMesh<dim> distribute(const CoarseMesh& mesh, const std::vector<PeriodicPair>& periodic,
                          const Refinement<dim>& refinement) {
  const Forest<dim> forest(mesh, periodic, refinement);
  const auto cells = placed_cells(forest);

  LocalMesh<dim> local;
  local.velocity_nodes = number_nodes(forest, cells, 2);
  local.pressure_nodes = number_nodes(forest, cells, 1);
  local.positions.resize(std::size_t{dim} * local.velocity_nodes.n_local);
  Vector straight = local.positions;
  for (unsigned c = 0; c < cells.size(); ++c) {
    const auto& [cell, positions, origin] = cells[c];
    const auto if_straight = forest.straight_positions(cell);
    local.keys.push_back(forest.key(cell));
    for (unsigned i = 0; i < positions.size(); ++i) {
      set_vector_at<dim>(local.positions, local.velocity_nodes.of_cell(c)[i], positions[i]);
      set_vector_at<dim>(straight, local.velocity_nodes.of_cell(c)[i], if_straight[i]);
    }
    for (unsigned side = 0; side < 2 * dim; ++side) {
      if (const int patch = forest.patch(cell, side); patch != CoarseMesh::interior) {
        local.boundary.push_back({c, side, static_cast<unsigned>(patch)});
      }
    }
  }
  local.velocity_nodes.update_ghosts(local.positions);
  local.velocity_nodes.update_ghosts(straight);
  close_gaps(local, straight);
  measure_curvature(local, straight);
  return local;
}

template LocalMesh<2> distribute(const CoarseMesh&, const std::vector<PeriodicPair>&,
                                 const Refinement<2>&);
template LocalMesh<3> distribute(const CoarseMesh&, const std::vector<PeriodicPair>&,
                                 const Refinement<3>&);

}  // namespace efflux
