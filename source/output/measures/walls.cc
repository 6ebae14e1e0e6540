#include <efflux/base/ranks.h>
#include <efflux/output/measures/walls.h>

namespace efflux {
namespace {

template <int dim>
bool slides(const Space<dim>& space, unsigned patch, double end_time) {
  constexpr double facet_angle = 0.2;  // straight faces miss a turning wall's normal by as much
  std::array<double, 2> sums{};
  auto& [across, speed] = sums;
  for (const BoundaryFace<dim>* face : space.faces_in({patch})) {
    for (const double time : sample_times(end_time)) {
      const auto& point = face->points.front();
      const Tensor<1, dim> u = space.boundaries[patch].velocity(point.position, time);
      across += point.weight * std::abs(u * point.normal);
      speed += point.weight * u.norm();
    }
  }
  ranks::sum(sums.data(), sums.size());
  return across <= facet_angle * speed;
}

template <int dim>
std::vector<unsigned> wall_patches(const Space<dim>& space, double end_time) {
  std::vector<unsigned> patches;
  for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
    const BoundaryCondition<dim>& side = space.boundaries[patch];
    if (side.fixes_velocity() && !side.nodal_velocity &&
        (!side.velocity || slides(space, patch, end_time))) {
      patches.push_back(patch);
    }
  }
  return patches;
}

}  // namespace

template <int dim>
Walls<dim>::Walls(const Space<dim>& space, const Fluid& fluid, double end_time)
    : faces(space.faces_in(wall_patches(space, end_time))), space_(space), fluid_(fluid) {}

template <int dim>
void Walls<dim>::place_nodes() {
  nodes_.clear();
  for (const BoundaryFace<dim>* face : faces) {
    for (unsigned i = 0; i < face->nodes.size(); ++i) {
      if (const CellAtNode<dim> at(space_, face->cell, face->in_cell[i]); at.weight > 0) {
        nodes_.push_back({face->nodes[i], at, face->normal(at.inverse_jacobian)});
      }
    }
  }
}

template <int dim>
NodalField Walls<dim>::shear_stress(const Vector& u, const ScalarVectors& scalars) const {
  NodalMean shear(space_.velocity_nodes, n_components());
  for (const auto& [node, at, outward] : nodes_) {
    const LocalFlow local(fluid_, at, u, scalars);
    const Tensor<1, 3> normal = to_point<3>(to_coordinates(outward));
    const Tensor<1, 3> stress = -fluid_.density * local.viscosity(fluid_) *
                                ((local.gradient + transpose(local.gradient)) * normal);
    shear.add(node, at.weight, stress - (stress * normal) * normal);
  }
  return shear.field("wall_shear_stress");
}

template class Walls<2>;
template class Walls<3>;

}  // namespace efflux
