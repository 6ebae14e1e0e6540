#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <memory>

namespace efflux {

/// A preconditioner for a symmetric positive definite matrix: MUMPS's factor, with no rank holding
/// the whole of it, or of a vector. A moderate `condition` number allows single precision and,
/// in 3D, low-rank compression. Null if it outgrows the memory that is left. Collective; throws
/// SolveError.
std::unique_ptr<Inverse> make_distributed_cholesky(LocalMatrix<double> matrix, double condition);

bool allows_single_precision(double condition);

}  // namespace efflux
