#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <memory>

namespace efflux {

/// Returns a preconditioner for a symmetric positive definite matrix: one V-cycle of hypre's
/// classical algebraic multigrid, BoomerAMG. It coarsens only along strong couplings, so thin cells
/// do not slow it. Collective. Throws SolveError if the set-up fails.
std::unique_ptr<Inverse> make_algebraic_multigrid(const LocalMatrix<double>& matrix);

}  // namespace efflux
