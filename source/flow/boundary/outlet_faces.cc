#include <efflux/flow/boundary/outlet_faces.h>

namespace efflux {

template <int dim>
OutletFaces<dim>::OutletFaces(const Space<dim>& space) {
  for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
    const BoundaryCondition<dim>& condition = space.boundaries[patch];
    are_all_natural_ones &= condition.lumped || !condition.is_natural();
    if (condition.lumped && index_of(condition) == size()) {
      boundaries.push_back(condition.lumped.get());
      faces_.push_back(
          space.faces_where([&](const auto& side) { return side.lumped == condition.lumped; }));
    }
  }
}

template <int dim>
Vector OutletFaces<dim>::rates(const Vector& u) const {
  return integrals([&](const auto& point) { return point.velocity(u) * point.normal; });
}

template <int dim>
Vector OutletFaces<dim>::means(const Vector& p) const {
  Vector values = integrals([&](const auto& point) { return point.pressure(p); });
  divide(values, areas());
  return values;
}

template <int dim>
void OutletFaces<dim>::add_pressures(double factor, const Vector& pressures, Vector& load) const {
  for (unsigned i = 0; i < size(); ++i) {
    for (const BoundaryFace<dim>* face : faces_[i]) {
      for (const auto& point : face->points) {
        point.test(factor * pressures[i] * point.normal, load);
      }
    }
  }
}

template class OutletFaces<2>;
template class OutletFaces<3>;

}  // namespace efflux
