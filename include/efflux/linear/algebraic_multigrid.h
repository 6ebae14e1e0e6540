#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <memory>

namespace efflux {

/// One V-cycle of hypre's classical algebraic multigrid, for a symmetric positive definite matrix.
/// It coarsens only along strong couplings, so thin cells do not slow it. Collective; throws
/// SolveError.
std::unique_ptr<Inverse> make_algebraic_multigrid(const LocalMatrix<double>& matrix);

}  // namespace efflux
