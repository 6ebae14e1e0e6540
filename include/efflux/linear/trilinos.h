#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

#include <memory>

class Epetra_FECrsMatrix;

namespace efflux {

/// The ranks' local matrices, summed into one distributed Trilinos matrix.
class TrilinosMatrix {
 public:
  explicit TrilinosMatrix(const LocalMatrix<double>& local);

  /// From values to an assembled vector.
  void multiply(const Vector& x, Vector& result) const;

  /// One V-cycle of ML's algebraic multigrid, for a matrix with convection.
  std::unique_ptr<Inverse> multigrid() const;

  /// An LU factorisation by Amesos, with MUMPS if it is there. Throws SolveError.
  std::unique_ptr<Inverse> lu() const;

 private:
  const Nodes& nodes_;
  unsigned components_;
  std::shared_ptr<Epetra_FECrsMatrix> matrix_;
};

}  // namespace efflux
