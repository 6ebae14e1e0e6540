#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// Solves (u, v) = load for a local load, with no boundary condition. u comes in as a guess, and
/// goes out complete. Throws a SolveError with the name.
template <int dim>
void solve_mass(const Space<dim>& space, const Vector& load, Vector& u, double tolerance,
                const std::string& name);

/// The L2 projection onto the velocity space, with no boundary condition. Complete.
template <int dim>
Vector project(const Space<dim>& space, const VectorField<dim>& velocity, double time);

}  // namespace efflux
