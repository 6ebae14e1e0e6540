#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <memory>

class Epetra_FECrsMatrix;

namespace efflux {

/// The global matrix in Trilinos's distributed format, summed from the ranks' local matrices. It
/// gives access to ML and Amesos. All calls are collective, and a failed set-up throws SolveError.
class TrilinosMatrix {
 public:
  explicit TrilinosMatrix(const LocalMatrix<double>& local);

  /// Computes A x from the owned entries of x. The result is an assembled vector.
  void multiply(const Vector& x, Vector& result) const;

  /// Returns one V-cycle of ML's aggregation AMG, set up for a nonsymmetric matrix such as one with
  /// convection.
  std::unique_ptr<Inverse> multigrid() const;

  /// Returns a sparse LU factorisation by Amesos, with MUMPS if it is available and otherwise KLU.
  std::unique_ptr<Inverse> lu() const;

 private:
  const Nodes& nodes_;
  unsigned components_;
  std::shared_ptr<Epetra_FECrsMatrix> matrix_;
};

}  // namespace efflux
