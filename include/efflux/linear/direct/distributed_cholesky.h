#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <memory>

namespace efflux {

/// Factorises a symmetric positive definite matrix with MUMPS, for use as a preconditioner. No rank
/// holds the whole factor or a whole vector.
///
/// `condition` estimates the condition number. A moderate one allows single precision and, for a
/// matrix with three components, block low-rank compression. Returns null if the factor outgrows
/// the free memory, and throws SolveError on any other failure. Collective.
std::unique_ptr<Inverse> make_distributed_cholesky(LocalMatrix<double> matrix, double condition);

/// Whether make_distributed_cholesky uses single precision at this condition number.
bool allows_single_precision(double condition);

}  // namespace efflux
