#include <efflux/base/error.h>
#include <efflux/discretization/nodes/node_links.h>

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_tools.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

namespace efflux {
namespace {

/// A node equals this sum of others, which may be linked in turn.
using Relation = std::pair<GlobalIndex, Masters>;

template <int dim>
dealii::AffineConstraints<double> hanging_constraints(const Numbering<dim>& numbering) {
  auto constraints =
      numbering.empty_constraints(dealii::DoFTools::extract_locally_relevant_dofs(numbering.dofs));
  if (numbering.dofs.get_triangulation().n_global_levels() > 1) {
    dealii::DoFTools::make_hanging_node_constraints(numbering.dofs, constraints);
  }
  constraints.close();
  return constraints;
}

template <typename Item>
std::vector<Item> of_all_ranks(const std::vector<Item>& ours) {
  std::vector<Item> all;
  for (const auto& of_rank : dealii::Utilities::MPI::all_gather(MPI_COMM_WORLD, ours)) {
    all.insert(all.end(), of_rank.begin(), of_rank.end());
  }
  return all;
}

/// Drops weights that are only rounding errors, so that a node that equals another has one master
/// of weight 1.
Masters tidied(Masters masters) {
  for (auto next = masters.begin(); next != masters.end();) {
    next = std::abs(next->second) < 1e-12 ? masters.erase(next) : std::next(next);
  }
  if (masters.size() == 1) {
    masters.begin()->second = 1;
  }
  return masters;
}

std::optional<Masters> hanging_masters(const dealii::AffineConstraints<double>& hanging,
                                       GlobalIndex node) {
  const auto* entries = hanging.get_constraint_entries(node);
  return entries ? std::optional(tidied({entries->begin(), entries->end()})) : std::nullopt;
}

/// Finds where the vertices of a periodic side lie in the cell beyond it, which may be coarser.
template <int dim>
class VerticesBeyond {
 public:
  /// Returns the side's vertices in the reference coordinates of the periodic neighbour. The
  /// vertices off the side get 0.
  std::vector<Point<dim>> operator()(const typename Forest<dim>::Cell& cell, unsigned side) const {
    const auto beyond = cell->periodic_neighbor(side);
    const unsigned far_side = cell->periodic_neighbor_face_no(side);
    const auto as_coarse = cell->level() > beyond->level() ? cell->parent() : cell;
    const Tensor<1, dim> shift = beyond->face(far_side)->center() - as_coarse->face(side)->center();
    std::vector<Point<dim>> far_vertices;
    for (const unsigned v : beyond->vertex_indices()) {
      far_vertices.push_back(beyond->vertex(v));
    }
    std::vector<Point<dim>> unit(linear.size());
    const std::vector<unsigned>& candidates = halves_.on_side[far_side];
    for (const unsigned v : linear.on_side[side]) {
      const auto miss = [&](unsigned i) {
        return at_halves_[i].point(far_vertices).distance(cell->vertex(v) + shift);
      };
      unit[v] = halves_.nodes[*std::min_element(candidates.begin(), candidates.end(),
                                                [&](auto a, auto b) { return miss(a) < miss(b); })];
    }
    return unit;
  }

  const Element<dim> linear{1, false};

 private:
  const Element<dim> halves_{2, false};
  const std::vector<Shapes<dim>> at_halves_ = linear.shapes_at(halves_.nodes);
};

/// Gathers from all ranks the relations of the nodes on periodic sides: their hanging-node
/// constraints, and their interpolation in the periodic neighbour unless that is finer.
template <int dim>
std::vector<Relation> periodic_relations(const Forest<dim>& forest, const Numbering<dim>& numbering,
                                         const dealii::AffineConstraints<double>& hanging) {
  const Element<dim>& element = numbering.element;
  const VerticesBeyond<dim> vertices_beyond;
  const std::vector<Shapes<dim>> linear_at_nodes = vertices_beyond.linear.shapes_at(element.nodes);
  std::vector<Relation> ours;

  const auto relate = [&](const typename Forest<dim>::Cell& cell, unsigned side) {
    const std::vector<GlobalIndex> nodes = numbering.cell_nodes(cell);
    for (const unsigned i : element.on_side[side]) {
      if (const auto masters = hanging_masters(hanging, nodes[i])) {
        ours.emplace_back(nodes[i], *masters);
      }
    }
    if (!cell->periodic_neighbor(side)->is_active()) {
      return;
    }
    const std::vector<GlobalIndex> far_nodes = numbering.cell_nodes(cell->periodic_neighbor(side));
    const std::vector<Point<dim>> vertices = vertices_beyond(cell, side);
    for (const unsigned i : element.on_side[side]) {
      const Point<dim> unit = linear_at_nodes[i].point(vertices);
      Masters masters;
      for (const unsigned j : element.on_side[cell->periodic_neighbor_face_no(side)]) {
        masters[far_nodes[j]] = element.fe().shape_value(element.in_deal_order[j], unit);
      }
      ours.emplace_back(nodes[i], tidied(masters));
    }
  };
  for (const auto& cell : forest.owned_cells()) {
    for (const unsigned side : cell->face_indices()) {
      if (cell->at_boundary(side) && cell->has_periodic_neighbor(side)) {
        relate(cell, side);
      }
    }
  }
  return of_all_ranks(ours);
}

/// The nodes of a side, each with its place on the straight mesh in the unit box.
template <int dim>
using PlacedNodes = std::vector<std::pair<GlobalIndex, Point<dim>>>;

/// Gathers all ranks' sides in these patches, shifts them, and sorts them by the position of their
/// centres along an oblique direction.
template <int dim>
std::multimap<double, PlacedNodes<dim>> sides_by_height(const Forest<dim>& forest,
                                                        const Numbering<dim>& numbering,
                                                        const std::vector<unsigned>& patches,
                                                        const Tensor<1, dim>& shift) {
  const Element<dim>& element = numbering.element;
  const auto linear_at_nodes = Element<dim>(1, true).shapes_at(element.nodes);
  std::vector<PlacedNodes<dim>> ours;
  for (const auto& cell : forest.owned_cells()) {
    for (const unsigned side : cell->face_indices()) {
      if (std::count(patches.begin(), patches.end(), forest.patch(cell, side)) > 0) {
        const std::vector<GlobalIndex> nodes = numbering.cell_nodes(cell);
        ours.emplace_back();
        for (const unsigned i : element.on_side[side]) {
          Point<dim> place(shift);
          for (const unsigned v : cell->vertex_indices()) {
            place += linear_at_nodes[i].value[v] * cell->vertex(v);
          }
          ours.back().emplace_back(nodes[i], place);
        }
      }
    }
  }
  std::multimap<double, PlacedNodes<dim>> sides;
  for (const PlacedNodes<dim>& side : of_all_ranks(ours)) {
    double height = 0;
    for (const auto& node : side) {
      height += node.second * to_point<dim>(Coordinates{1, 0.7548776662, 0.5698402910});
    }
    sides.emplace(height, side);
  }
  return sides;
}

/// deal.II has no periodic simplices. Their sides match one to one, and are found by place.
template <int dim>
std::vector<Relation> simplex_relations(const Forest<dim>& forest,
                                        const Numbering<dim>& numbering) {
  constexpr double rounding = 1e-12;
  std::vector<Relation> relations;
  for (const PeriodicPair& pair : forest.periodic_pairs) {
    const auto copies = sides_by_height(forest, numbering, pair.patches[1], {});
    for (const auto& [height, side] : sides_by_height<dim>(
             forest, numbering, pair.patches[0], to_point<dim>(pair.shift) / forest.scale())) {
      std::vector<Relation> equal;
      for (auto copy = copies.lower_bound(height - rounding);
           copy != copies.end() && equal.size() != side.size(); ++copy) {
        equal.clear();
        for (const auto& [node, place] : side) {
          for (const auto& [other, other_place] : copy->second) {
            if (place.distance(other_place) < rounding) {
              equal.push_back({other, {{node, 1}}});
            }
          }
        }
      }
      if (equal.size() != side.size()) {
        throw InputError(pair.origin + ": the periodic boundaries do not agree where they meet");
      }
      relations.insert(relations.end(), equal.begin(), equal.end());
    }
  }
  return relations;
}

/// Returns the masters of each node on a periodic side, or none if it is free. Of a set of equal
/// nodes, the lowest-numbered is the master. It is constrained to a coarser cell if any of the set
/// is, so no cycle can form.
Links settle(const std::vector<Relation>& relations) {
  Links table;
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

void add_free_masters(const Links& periodic, const Masters& masters, double factor, Masters& sum) {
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
Links link_nodes(const Forest<dim>& forest, const Numbering<dim>& numbering,
                 const std::vector<GlobalIndex>& used) {
  const auto hanging = hanging_constraints(numbering);
  const auto periodic =
      settle(forest.coarse_mesh.is_simplicial ? simplex_relations(forest, numbering)
                                              : periodic_relations(forest, numbering, hanging));
  Links links;
  for (const GlobalIndex node : used) {
    const auto listed = periodic.find(node);
    const auto masters = listed != periodic.end() ? listed->second : hanging_masters(hanging, node);
    if (masters && !masters->empty() && links.count(node) == 0) {
      add_free_masters(periodic, *masters, 1, links[node]);
    }
  }
  return links;
}

template Links link_nodes(const Forest<2>&, const Numbering<2>&, const std::vector<GlobalIndex>&);
template Links link_nodes(const Forest<3>&, const Numbering<3>&, const std::vector<GlobalIndex>&);

}  // namespace efflux
