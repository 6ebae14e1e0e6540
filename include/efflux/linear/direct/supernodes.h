#pragma once

#include <functional>
#include <vector>

namespace efflux {

struct MatrixEntry {
  int row;
  int column;
  double value;
};

/// Consecutive columns of a Cholesky factor with the same sparsity pattern, as a dense column-major
/// block. The first n_columns entries of `rows` are the numbers of the columns themselves.
struct Supernode {
  const int* rows;
  unsigned n_rows;
  unsigned n_columns;
  const double* values;
};

/// Computes a Cholesky factor with CHOLMOD, on one rank. `entries` holds one triangle of the
/// matrix. The ordering reduces fill, but puts the unknowns in `last` at the end. It keeps each
/// `group_size` consecutive unknowns together, which must all be in `last` or none.
///
/// Each supernode is passed to `receive`, which must copy what it needs. Returns the unknowns in
/// the order of elimination. Throws RunError if the matrix is not positive definite or memory runs
/// out.
std::vector<int> factorize(unsigned size, std::vector<MatrixEntry> entries,
                           const std::vector<unsigned>& last,
                           const std::function<void(const Supernode&)>& receive,
                           unsigned group_size = 1);

/// Returns the number of entries in the Cholesky factor of a matrix, from a symbolic analysis of
/// its pattern. Throws RunError if memory runs out.
double count_factor_entries(unsigned size, const std::vector<MatrixEntry>& entries);

}  // namespace efflux
