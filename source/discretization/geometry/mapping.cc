#include <efflux/discretization/geometry/mapping.h>
#include <efflux/discretization/nodes/numbering.h>

#include <deal.II/base/partitioner.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_fe_field.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace efflux {
namespace {

/// In deal.II's order.
template <int dim>
std::vector<Point<dim>> support_points(const Geometry<dim>& geometry,
                                       const typename Forest<dim>::Cell& cell) {
  const LocalMesh<dim>& mesh = geometry.mesh;
  const Element<dim>& element = mesh.reference.velocity;
  std::vector<Point<dim>> ours = mesh.forest->positions(cell, element.nodes);
  if (cell->is_active() && cell->is_locally_owned()) {
    const std::vector<GlobalIndex> indices = mesh.numbering(Basis::velocity).cell_nodes(cell);
    std::transform(indices.begin(), indices.end(), ours.begin(), [&](GlobalIndex index) {
      return geometry.position(mesh.nodes(Basis::velocity).partitioner().global_to_local(index));
    });
  }
  std::vector<Point<dim>> theirs(ours.size());
  for (unsigned i = 0; i < ours.size(); ++i) {
    theirs[element.in_deal_order[i]] = ours[i];
  }
  return theirs;
}

/// deal.II curves simplices only by a field of positions, which must live as long as the mapping.
template <int dim>
struct CurvedSimplices {
  using Positions = dealii::LinearAlgebra::distributed::Vector<double>;

  explicit CurvedSimplices(const Geometry<dim>& geometry)
      : dofs(geometry.mesh.forest->triangulation()) {
    const dealii::FESystem<dim> element(geometry.mesh.reference.velocity.fe(), dim);
    dofs.distribute_dofs(element);
    positions.reinit(dofs.locally_owned_dofs(),
                     dealii::DoFTools::extract_locally_relevant_dofs(dofs), MPI_COMM_WORLD);
    std::vector<GlobalIndex> indices(element.n_dofs_per_cell());
    for (const auto& cell : dofs.active_cell_iterators()) {
      if (cell->is_locally_owned()) {
        const std::vector<Point<dim>> points = support_points(geometry, cell);
        cell->get_dof_indices(indices);
        for (unsigned i = 0; i < indices.size(); ++i) {
          const auto [component, node] = element.system_to_component_index(i);
          positions(indices[i]) = points[node][component];
        }
      }
    }
    positions.zero_out_ghost_values();
    positions.update_ghost_values();
    mapping.emplace(dofs, positions);
  }

  dealii::DoFHandler<dim> dofs;
  Positions positions;
  std::optional<dealii::MappingFEField<dim, dim, Positions>> mapping;
};

}  // namespace

template <int dim>
std::shared_ptr<const dealii::Mapping<dim, dim>> make_mapping(const Geometry<dim>& geometry) {
  if (geometry.mesh.reference.kind.is_simplex) {
    const auto all = std::make_shared<CurvedSimplices<dim>>(geometry);
    return {all, &*all->mapping};
  }
  const auto cache = std::make_shared<dealii::MappingQCache<dim>>(geometry.mesh.reference.degree);
  cache->initialize(
      geometry.mesh.forest->triangulation(),
      [&](const typename Forest<dim>::Cell& cell) { return support_points(geometry, cell); });
  return cache;
}

template std::shared_ptr<const dealii::Mapping<2, 2>> make_mapping(const Geometry<2>&);
template std::shared_ptr<const dealii::Mapping<3, 3>> make_mapping(const Geometry<3>&);

}  // namespace efflux
