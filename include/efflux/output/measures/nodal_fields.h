#pragma once

#include <efflux/output/measures/nodal_mean.h>

namespace efflux {

/// At the velocity's nodes, and with the density.
template <int dim>
NodalField nodal_pressure(const Space<dim>& space, const Fluid& fluid, const Vector& p,
                          const std::string& name);

/// The vorticity, the divergence, the Q-criterion and any viscosity that varies. Derivatives are
/// means over the cells at a node.
template <int dim>
std::vector<NodalField> derived_fields(const Space<dim>& space, const Fluid& fluid,
                                       const Vector& u);

}  // namespace efflux
