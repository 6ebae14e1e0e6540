#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// A quantity at the velocity nodes, with 1 or `dim` components.
struct NodalField {
  std::string name;
  unsigned components;
  Vector values;
};

/// The velocity, the pressure, and what derives from them. Derivatives are means over the cells at
/// a node. The wall shear stress is that on the wall, and 0 away from no-slip walls.
template <int dim>
std::vector<NodalField> nodal_fields(const Space<dim>& space, double viscosity, const Vector& u,
                                     const Vector& p);

}  // namespace efflux
