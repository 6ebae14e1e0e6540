#include <efflux/base/ranks.h>
#include <efflux/discretization/geometry/geometry.h>
#include <efflux/discretization/geometry/mapping.h>

namespace efflux {

template <int dim>
Geometry<dim>::Geometry(const LocalMesh<dim>& of_mesh, bool turns_about_x)
    : mesh(of_mesh), is_axisymmetric(turns_about_x) {
  faces.reserve(mesh.boundary.size());
  for (const auto& side : mesh.boundary) {
    faces.emplace_back(mesh, side);
  }
  move(Vector(mesh.undisplaced.size()), mesh.source);
}

template <int dim>
void Geometry<dim>::move(const Vector& displacement, const std::string& cause) {
  assert(mesh.nodes(Basis::velocity).is_complete(displacement));
  combine(positions, 1, mesh.undisplaced, 1, displacement);
  pressure_positions = at_pressure_nodes(positions);
  Vector bulge;
  combine(bulge, 1, mesh.bulge, 1, displacement);
  measure_curvature(bulge);

  const Shapes<dim> at_centre = mesh.reference.velocity.shapes_at(mesh.reference.centre);
  centres_.clear();
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    centres_.emplace_back(at_centre.vector(positions, mesh.velocity_nodes_of(cell)));
  }
  batches.place(positions, cause);
  for (BoundaryFace<dim>& face : faces) {
    face.place(positions, is_axisymmetric);
  }
  mapping_.reset();
}

template <int dim>
Vector Geometry<dim>::at_pressure_nodes(const Vector& x) const {
  const ReferenceCell<dim>& reference = mesh.reference;
  Vector values(std::size_t{dim} * mesh.nodes(Basis::pressure).n_local);
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < reference.pressure.size(); ++i) {
      set_vector_at<dim>(
          values, mesh.pressure_nodes_of(cell)[i],
          reference.velocity_at_pressure_nodes[i].vector(x, mesh.velocity_nodes_of(cell)));
    }
  }
  mesh.nodes(Basis::pressure).update_ghosts(values);
  return values;
}

template <int dim>
void Geometry<dim>::measure_curvature(const Vector& bulge) {
  Vector interpolant = at_pressure_nodes(bulge);
  mesh.nodes(Basis::pressure).fill_links(interpolant);
  Vector beyond(bulge.size());
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    for (unsigned i = 0; i < mesh.reference.velocity.size(); ++i) {
      const unsigned node = mesh.velocity_nodes_of(cell)[i];
      set_vector_at<dim>(
          beyond, node,
          vector_at<dim>(bulge, node) - mesh.reference.pressure_at_nodes[i].vector(
                                            interpolant, mesh.pressure_nodes_of(cell)));
    }
  }
  const double rounding = 1e-14 * ranks::max(largest_magnitude(positions));
  is_curved = ranks::max(largest_magnitude(beyond)) > rounding;
  beyond_pressure = is_curved ? std::move(beyond) : Vector();
}

template <int dim>
std::pair<double, double> Geometry<dim>::edge_range(unsigned cell) const {
  std::pair<double, double> range{HUGE_VAL, 0};
  for (unsigned v = 0; v < mesh.reference.linear.size(); ++v) {
    for (unsigned w = 0; w < v; ++w) {
      if (mesh.reference.kind.is_simplex || __builtin_popcount(v ^ w) == 1) {
        const double edge = corner(cell, v).distance(corner(cell, w));
        range = {std::min(range.first, edge), std::max(range.second, edge)};
      }
    }
  }
  return range;
}

template <int dim>
const dealii::Mapping<dim, dim>& Geometry<dim>::mapping() const {
  if (!mapping_) {
    mapping_ = make_mapping(*this);
  }
  return *mapping_;
}

template class Geometry<2>;
template class Geometry<3>;

}  // namespace efflux
