#include <efflux/discretization/elements/simplex_programs.h>
#include <efflux/discretization/nodes/node_links.h>
#include <efflux/discretization/nodes/numbering.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/dofs/dof_accessor.h>

#include <algorithm>
#include <numeric>

namespace efflux {
namespace {

std::vector<unsigned> sorted_by_place(const std::vector<Place>& places) {
  std::vector<unsigned> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](unsigned a, unsigned b) { return places[a] < places[b]; });
  return order;
}

/// The new numbers of the owned nodes. `places` are those of `used`.
std::vector<GlobalIndex> numbers_by_place(const dealii::IndexSet& owned,
                                          const std::vector<GlobalIndex>& used,
                                          const std::vector<Place>& places) {
  std::vector<Place> of_owned(owned.n_elements());
  for (std::size_t k = 0; k < used.size(); ++k) {
    if (owned.is_element(used[k])) {
      of_owned[owned.index_within_set(used[k])] = places[k];
    }
  }
  std::vector<GlobalIndex> numbers(of_owned.size());
  auto next = owned.begin();
  for (const unsigned node : sorted_by_place(of_owned)) {
    numbers[node] = *next++;
  }
  return numbers;
}

/// The owned nodes, the used ones, and their masters.
dealii::IndexSet local_nodes(const dealii::IndexSet& owned, std::vector<GlobalIndex> used,
                             const Links& links) {
  for (const auto& link : links) {
    for (const auto& master : link.second) {
      used.push_back(master.first);
    }
  }
  used.erase(std::remove_if(used.begin(), used.end(),
                            [&](GlobalIndex index) { return owned.is_element(index); }),
             used.end());
  std::sort(used.begin(), used.end());
  dealii::IndexSet local = owned;
  local.add_indices(used.begin(), std::unique(used.begin(), used.end()));
  local.compress();
  return local;
}

/// A cubic simplex has two nodes on each edge, and ranks may disagree on the edge's direction. So
/// the lower number goes to the node beside the vertex with the lower number.
template <int dim>
void order_edge_nodes(const Element<dim>& element, std::vector<GlobalIndex>& numbers) {
  for (unsigned edge = 0; edge < SimplexPrograms<dim>::n_edges; ++edge) {
    const auto [a, b] = SimplexPrograms<dim>::edges[edge];
    const Point<dim>& start = element.nodes[numbers[a] < numbers[b] ? a : b];
    const unsigned i = dim + 1 + 2 * edge;
    const bool is_nearer = start.distance(element.nodes[i]) < start.distance(element.nodes[i + 1]);
    if (is_nearer != (numbers[i] < numbers[i + 1])) {
      std::swap(numbers[i], numbers[i + 1]);
    }
  }
}

}  // namespace

template <int dim>
Numbering<dim>::Numbering(const Forest<dim>& forest, const Element<dim>& of_element,
                          const std::vector<Cell>& cells, const std::vector<Place>& places)
    : element(of_element), dofs(forest.triangulation()) {
  const auto list_used = [&] {
    std::vector<GlobalIndex> used;
    for (const Cell& cell : cells) {
      const std::vector<GlobalIndex> of_cell = cell_nodes(cell);
      used.insert(used.end(), of_cell.begin(), of_cell.end());
    }
    return used;
  };
  dofs.distribute_dofs(element.fe());
  dofs.renumber_dofs(numbers_by_place(dofs.locally_owned_dofs(), list_used(), places));

  const std::vector<GlobalIndex> used = list_used();
  const Links links = link_nodes(forest, *this, used);
  const dealii::IndexSet local = local_nodes(dofs.locally_owned_dofs(), used, links);
  constraints = empty_constraints(local);
  for (const auto& [node, masters] : links) {
    constraints.add_line(node);
    constraints.add_entries(node, {masters.begin(), masters.end()});
  }
  constraints.close();

  nodes =
      Nodes(std::make_shared<Nodes::Partitioner>(dofs.locally_owned_dofs(), local, MPI_COMM_WORLD));
  const Nodes::Partitioner& partitioner = nodes.partitioner();
  nodes.per_cell = element.size();
  std::vector<Place> of_local(nodes.n_local);
  for (std::size_t k = 0; k < used.size(); ++k) {
    of_local[nodes.in_cells.emplace_back(partitioner.global_to_local(used[k]))] = places[k];
  }
  nodes.by_place = sorted_by_place(of_local);
  for (const auto& line : constraints.get_lines()) {
    for (const auto& [master, weight] : line.entries) {
      nodes.links.push_back(
          {partitioner.global_to_local(line.index), partitioner.global_to_local(master), weight});
    }
  }
  std::stable_sort(nodes.links.begin(), nodes.links.end(),
                   [](const auto& a, const auto& b) { return a.node < b.node; });
}

template <int dim>
std::vector<GlobalIndex> Numbering<dim>::cell_nodes(const Cell& cell) const {
  std::vector<GlobalIndex> theirs(element.size());
  typename dealii::DoFHandler<dim>::active_cell_iterator(&dofs.get_triangulation(), cell->level(),
                                                         cell->index(), &dofs)
      ->get_dof_indices(theirs);
  std::vector<GlobalIndex> ours;
  ours.reserve(theirs.size());
  for (const unsigned i : element.in_deal_order) {
    ours.push_back(theirs[i]);
  }
  if (element.is_simplex() && element.degree == 3) {
    order_edge_nodes(element, ours);
  }
  return ours;
}

template <int dim>
dealii::AffineConstraints<double> Numbering<dim>::empty_constraints(
    const dealii::IndexSet& stored) const {
#if DEAL_II_VERSION_GTE(9, 6, 0)
  return dealii::AffineConstraints<double>(dofs.locally_owned_dofs(), stored);
#else
  return dealii::AffineConstraints<double>(stored);
#endif
}

template struct Numbering<2>;
template struct Numbering<3>;

}  // namespace efflux
