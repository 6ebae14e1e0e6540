#pragma once

#include <efflux/base/ranks.h>
#include <efflux/discretization/geometry/boundary_face.h>
#include <efflux/discretization/geometry/cell_batches.h>
#include <efflux/discretization/velocity_constraints.h>

namespace efflux {

/// While a copy of this lives, Space::follow keeps calling the function that it was given.
using Subscription = std::shared_ptr<const std::function<void()>>;

/// The Taylor-Hood pair on a distributed mesh, with its geometry and its boundary conditions.
///
/// The nodes may move. A class that keeps anything which depends on their positions computes it in
/// a function that it gives to `follow`. When the cells themselves change, a new Space replaces
/// this.
template <int dim>
class Space {
 public:
  /// `degree` is the velocity's. Several spaces may share a forest. Collective.
  Space(std::shared_ptr<Forest<dim>> forest, const Boundaries<dim>& conditions, unsigned degree);

  /// As Geometry::move. It then tells the followers, in the order in which they came.
  void move(const Vector& displacement, const std::string& cause);
  /// Calls `update` now and after each move, on all ranks together.
  [[nodiscard]] Subscription follow(std::function<void()> update) const;

  const Boundaries<dim>& boundaries;
  const LocalMesh<dim> mesh;
  const ReferenceCell<dim>& reference = mesh.reference;
  const Nodes& velocity_nodes = mesh.nodes(Basis::velocity);
  const Nodes& pressure_nodes = mesh.nodes(Basis::pressure);
  Geometry<dim> geometry{mesh, boundaries.is_axisymmetric};
  const CellBatches<dim>& batches = geometry.batches;
  const std::vector<BoundaryFace<dim>>& faces = geometry.faces;
  VelocityConstraints<dim> constraints{geometry, boundaries};

  /// Lengths of cells' edges, and of the domain.
  struct Sizes {
    double shortest_edge;
    double longest_edge;
    double shortest_natural_edge;  ///< of cells on a natural boundary; infinite without one
    double domain_width;           ///< the shortest side of the box round the mesh
    double domain_length;          ///< its longest
    double gap;                    ///< twice the volume over the walls' area: a channel's height
    double volume;
    double n_cells;
    double mesh_volume;  ///< the volume, but the area in the plane of an axisymmetric flow
  };
  Sizes sizes = measure();

  double mean_edge() const {
    return std::pow(reference.kind.per_cube() * sizes.mesh_volume / sizes.n_cells, 1.0 / dim);
  }
  /// The mean edge of a mesh of degree 2 with as many nodes.
  double resolution() const { return mean_edge() / reference.subdivisions(); }

  /// Of the flow, which is 3 if it is axisymmetric.
  unsigned flow_dimension() const { return geometry.is_axisymmetric ? 3U : dim; }

  unsigned region_of(unsigned cell) const { return boundaries.region_of(mesh.keys[cell][0]); }

  Vector zero_velocity() const { return Vector(std::size_t{dim} * velocity_nodes.n_local); }
  Vector zero_pressure() const { return Vector(pressure_nodes.n_local); }
  std::size_t n_velocity_unknowns() const { return dim * velocity_nodes.n_global; }
  std::size_t n_pressure_unknowns() const { return pressure_nodes.n_global; }

  /// Calls add(index) for each group of `group_size` cells, and assembles the local velocity vector
  /// that those calls add to. The ranks exchange their sums while they work on their inner cells.
  template <typename Number, typename Add>
  void assemble_over_cells(unsigned group_size, Array<Number>& result, const Add& add) const {
    const auto groups_of = [&](unsigned cells) { return (cells + group_size - 1) / group_size; };
    const unsigned n_border = groups_of(mesh.n_border_cells);
    const unsigned n_inner = groups_of(mesh.n_cells()) - n_border;
    unsigned index = 0;
    const auto add_up_to = [&](unsigned end) {
      for (; index < end; ++index) {
        add(index);
      }
    };
    add_up_to(n_border);
    velocity_nodes.assemble(
        result, [&](unsigned round) { add_up_to(n_border + (round + 1) * n_inner / 2); });
  }

  using Condition = BoundaryCondition<dim>;

  /// This rank's faces whose condition is selected.
  std::vector<const BoundaryFace<dim>*> faces_where(
      const std::function<bool(const Condition&)>& selected) const;
  std::vector<const BoundaryFace<dim>*> faces_in(const std::vector<unsigned>& patches) const;

  /// The local pressure nodes on the faces that any rank selects.
  std::vector<unsigned> pressure_nodes_where(
      const std::function<bool(const Condition&)>& selected) const;

  /// Nodal interpolation, complete.
  Vector interpolate(const VectorField<dim>& velocity, double time) const;
  Vector interpolate(const ScalarField<dim>& pressure, double time) const;

  /// At each pressure node, the mean of a value for each cell there. Complete.
  Vector mean_at_pressure_nodes(const std::function<Simd(const Batch<dim>&)>& of_cells) const;

 private:
  Sizes measure() const;
  void require_axis_to_stay(const Vector& displacement, const std::string& cause) const;

  mutable std::vector<Subscription::weak_type> followers_;
};

/// Over all ranks. Collective.
template <int dim>
double area_of(const std::vector<const BoundaryFace<dim>*>& faces) {
  double area = 0;
  for (const BoundaryFace<dim>* face : faces) {
    for (const auto& point : face->points) {
      area += point.weight;
    }
  }
  return ranks::sum(area);
}

}  // namespace efflux
