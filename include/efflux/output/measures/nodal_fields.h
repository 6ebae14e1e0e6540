#pragma once

#include <efflux/flow/local_flow.h>
#include <efflux/output/measures/nodal_mean.h>
#include <efflux/problem/scalar.h>

namespace efflux {

/// At the velocity's nodes, and with the density.
template <int dim>
NodalField nodal_pressure(const Space<dim>& space, const Fluid& fluid, const Vector& p,
                          const std::string& name);

/// The velocity, with any swirl as its third component, and then the user's scalars. Their names
/// begin with `prefix`.
template <int dim>
std::vector<NodalField> velocity_and_scalars(const Problem<dim>& problem, const Vector& u,
                                             const ScalarVectors& scalars,
                                             const std::string& prefix = "");

/// The vorticity, the divergence, the Q-criterion and any viscosity that varies. Derivatives are
/// means over the cells at a node.
template <int dim>
std::vector<NodalField> derived_fields(const Space<dim>& space, const Fluid& fluid, const Vector& u,
                                       const ScalarVectors& scalars);

}  // namespace efflux
