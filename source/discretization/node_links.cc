#include <efflux/discretization/node_links.h>

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/lac/affine_constraints.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace efflux {
namespace {

/// A node equals this sum of others, which may be linked in turn.
using Relation = std::pair<GlobalIndex, Masters>;

template <int dim>
dealii::AffineConstraints<double> hanging_constraints(const dealii::DoFHandler<dim>& dofs) {
  dealii::IndexSet relevant;
  dealii::DoFTools::extract_locally_relevant_dofs(dofs, relevant);
  dealii::AffineConstraints<double> constraints(relevant);
  dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
  constraints.close();
  return constraints;
}

std::optional<Masters> hanging_masters(const dealii::AffineConstraints<double>& hanging,
                                       GlobalIndex node) {
  const auto* entries = hanging.get_constraint_entries(node);
  return entries ? std::optional(Masters(entries->begin(), entries->end())) : std::nullopt;
}

template <int dim, typename Cell>
Point<dim> point_in(const Cell& cell, const Point<dim>& unit) {
  const Shapes<dim, 1> shapes(unit);
  Point<dim> point;
  for (unsigned v = 0; v < shapes.size; ++v) {
    point += shapes.value[v] * cell->vertex(v);
  }
  return point;
}

/// Which point of a side, in quarters of the cell, is nearest to `target`.
template <int dim, typename Cell>
Point<dim> nearest_quarter_point(const Cell& cell, unsigned side, const Point<dim>& target) {
  std::pair<double, Point<dim>> nearest{HUGE_VAL, {}};
  for (unsigned i = 0; i < power(5, dim - 1); ++i) {
    Point<dim> unit;
    for (unsigned d = 0, along = 0; d < dim; ++d) {
      unit[d] = d == side / 2 ? side % 2 : digit(i, along++, 5) / 4.0;
    }
    if (const double distance = target.distance(point_in(cell, unit)); distance < nearest.first) {
      nearest = {distance, unit};
    }
  }
  return nearest.second;
}

/// For the nodes on a periodic side: what they hang on, and their values in the cell beyond it,
/// unless that one is finer.
template <int dim, int degree>
void relate_side(const dealii::DoFHandler<dim>& dofs,
                 const dealii::AffineConstraints<double>& hanging,
                 const typename Forest<dim>::Cell& cell, unsigned side,
                 std::vector<Relation>& relations) {
  const auto beyond = cell->periodic_neighbor(side);
  const unsigned far_side = cell->periodic_neighbor_face_no(side);
  auto as_coarse = cell;
  if (cell->level() > beyond->level()) {
    as_coarse = cell->parent();
  }
  const Tensor<1, dim> shift = beyond->face(far_side)->center() - as_coarse->face(side)->center();
  const std::vector<GlobalIndex> nodes = cell_nodes(dofs, cell);
  const auto far_nodes =
      beyond->is_active() ? cell_nodes(dofs, beyond) : std::vector<GlobalIndex>();

  for (unsigned i = 0; i < nodes.size(); ++i) {
    if (!is_on_side(i, side, degree)) {
      continue;
    }
    if (const auto masters = hanging_masters(hanging, nodes[i])) {
      relations.emplace_back(nodes[i], *masters);
    }
    if (!far_nodes.empty()) {
      const Point<dim> here = point_in(cell, unit_node<dim>(degree == 1 ? corner_node(i) : i));
      const Shapes<dim, degree> shapes(nearest_quarter_point(beyond, far_side, here + shift));
      Masters& masters = relations.emplace_back(nodes[i], Masters()).second;
      for (unsigned j = 0; j < shapes.size; ++j) {
        if (shapes.value[j] != 0) {
          masters[far_nodes[j]] = shapes.value[j];
        }
      }
    }
  }
}

/// The relations of all ranks' periodic sides.
template <int dim>
std::vector<Relation> periodic_relations(const Forest<dim>& forest,
                                         const dealii::DoFHandler<dim>& dofs,
                                         const dealii::AffineConstraints<double>& hanging) {
  const auto relate = dofs.get_fe().degree == 1 ? relate_side<dim, 1> : relate_side<dim, 2>;
  std::vector<Relation> ours;
  for (const auto& cell : forest.owned_cells()) {
    for (unsigned side = 0; side < 2 * dim; ++side) {
      if (cell->at_boundary(side) && cell->has_periodic_neighbor(side)) {
        relate(dofs, hanging, cell, side, ours);
      }
    }
  }
  std::vector<Relation> all;
  for (const auto& of_rank : dealii::Utilities::MPI::all_gather(MPI_COMM_WORLD, ours)) {
    all.insert(all.end(), of_rank.begin(), of_rank.end());
  }
  return all;
}

/// The masters of each node on a periodic side; none if it is free. Nodes that are equal follow
/// the first of them. That one follows a coarser cell if any of them does, so no cycle can form.
std::unordered_map<GlobalIndex, Masters> settle(const std::vector<Relation>& relations) {
  std::unordered_map<GlobalIndex, Masters> table;
  const auto first_equal = [&](GlobalIndex node) {
    while (table[node].size() == 1) {
      node = table[node].begin()->first;
    }
    return node;
  };
  for (const auto& [node, masters] : relations) {
    if (masters.size() == 1) {
      const GlobalIndex a = first_equal(node);
      const GlobalIndex b = first_equal(masters.begin()->first);
      if (a != b) {
        table[std::max(a, b)] = {{std::min(a, b), 1}};
      }
    }
  }
  for (const auto& [node, masters] : relations) {
    if (masters.size() > 1) {
      table[first_equal(node)] = masters;
    }
  }
  return table;
}

void add_free_masters(const std::unordered_map<GlobalIndex, Masters>& periodic,
                      const Masters& masters, double factor, Masters& sum) {
  for (const auto& [master, weight] : masters) {
    if (const auto next = periodic.find(master); next != periodic.end() && !next->second.empty()) {
      add_free_masters(periodic, next->second, factor * weight, sum);
    } else {
      sum[master] += factor * weight;
    }
  }
}

}  // namespace

template <int dim>
std::vector<GlobalIndex> cell_nodes(const dealii::DoFHandler<dim>& dofs,
                                    const typename Forest<dim>::Cell& cell) {
  using dealii::FETools::lexicographic_to_hierarchic_numbering;
  static const std::array in_deal_order{lexicographic_to_hierarchic_numbering<dim>(1),
                                        lexicographic_to_hierarchic_numbering<dim>(2)};
  std::vector<GlobalIndex> theirs(dofs.get_fe().n_dofs_per_cell());
  typename dealii::DoFHandler<dim>::active_cell_iterator(&dofs.get_triangulation(), cell->level(),
                                                         cell->index(), &dofs)
      ->get_dof_indices(theirs);
  std::vector<GlobalIndex> nodes;
  nodes.reserve(theirs.size());
  for (const unsigned i : in_deal_order[dofs.get_fe().degree - 1]) {
    nodes.push_back(theirs[i]);
  }
  return nodes;
}

template <int dim>
std::unordered_map<GlobalIndex, Masters> link_nodes(const Forest<dim>& forest,
                                                    const dealii::DoFHandler<dim>& dofs,
                                                    const std::vector<GlobalIndex>& used) {
  const auto hanging = hanging_constraints(dofs);
  const auto periodic = settle(periodic_relations(forest, dofs, hanging));
  std::unordered_map<GlobalIndex, Masters> links;
  for (const GlobalIndex node : used) {
    const auto listed = periodic.find(node);
    const auto masters = listed != periodic.end() ? listed->second : hanging_masters(hanging, node);
    if (masters && !masters->empty() && links.count(node) == 0) {
      add_free_masters(periodic, *masters, 1, links[node]);
    }
  }
  return links;
}

#define EFFLUX_INSTANTIATE_LINKS(dim)                                          \
  template std::vector<GlobalIndex> cell_nodes(const dealii::DoFHandler<dim>&, \
                                               const Forest<dim>::Cell&);      \
  template std::unordered_map<GlobalIndex, Masters> link_nodes(                \
      const Forest<dim>&, const dealii::DoFHandler<dim>&, const std::vector<GlobalIndex>&);
EFFLUX_INSTANTIATE_LINKS(2)
EFFLUX_INSTANTIATE_LINKS(3)
#undef EFFLUX_INSTANTIATE_LINKS

}  // namespace efflux
