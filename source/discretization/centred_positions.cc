#include <efflux/base/ranks.h>
#include <efflux/discretization/centred_positions.h>
#include <efflux/discretization/kernels/cell_field.h>

namespace efflux {

template <int dim>
Vector centred_positions(const Space<dim>& space) {
  const Geometry<dim>& geometry = space.geometry;
  Vector interpolant;
  combine(interpolant, 1, geometry.positions, -1, geometry.beyond_pressure);
  Vector volumes(space.boundaries.n_regions());
  Vector moments(dim * volumes.size());
  for (const Batch<dim>& batch : space.batches) {
    const CellField<dim, dim> x(batch, interpolant);
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      const unsigned region = space.region_of(batch.cell(lane));
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        volumes[region] += batch.weight(q)[lane];
        add_vector_at<dim>(moments, region, batch.weight(q)[lane] * x.point(q, lane));
      }
    }
  }
  ranks::sum(volumes.data(), volumes.size());
  ranks::sum(moments.data(), moments.size());

  const Nodes& nodes = space.velocity_nodes;
  Vector centred = space.zero_velocity();
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const unsigned node = nodes.in_cells[k];
    const unsigned region = space.region_of(k / nodes.per_cell);
    set_vector_at<dim>(centred, node,
                       geometry.position(node) - vector_at<dim>(moments, region) / volumes[region]);
  }
  return centred;
}

template Vector centred_positions(const Space<2>&);
template Vector centred_positions(const Space<3>&);

}  // namespace efflux
