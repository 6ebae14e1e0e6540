#pragma once

#include <efflux/discretization/interpolated_flow.h>
#include <efflux/discretization/space.h>
#include <efflux/problem/scalar.h>

#include <filesystem>

namespace efflux {

/// The last velocity, pressure and scalars that a run left in its directory, in a checkpoint or a
/// VTU file, on this space. Throws an InputError that begins with `where`. Collective.
template <int dim>
InterpolatedFlow read_earlier_flow(const std::filesystem::path& directory, const Space<dim>& space,
                                   const Problem<dim>& problem, const std::string& where);

/// The same as a first guess, which may be 0 wherever that run had no mesh.
template <int dim>
InterpolatedFlow read_first_guess(const std::filesystem::path& directory, const Space<dim>& space,
                                  const Problem<dim>& problem);

}  // namespace efflux
