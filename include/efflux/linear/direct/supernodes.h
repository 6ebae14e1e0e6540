#pragma once

#include <functional>
#include <vector>

namespace efflux {

struct MatrixEntry {
  int row;
  int column;
  double value;
};

/// Columns of a Cholesky factor that share their rows, as a dense block stored by columns.
/// The first rows are the columns themselves.
struct Supernode {
  const int* rows;
  unsigned n_rows;
  unsigned n_columns;
  const double* values;
};

/// Factorises with CHOLMOD the matrix with one triangle in `entries`, with `last` as the last
/// unknowns. Hands over each supernode, and returns the order of the unknowns. Throws RunError.
std::vector<int> factorize(unsigned size, std::vector<MatrixEntry> entries,
                           const std::vector<unsigned>& last,
                           const std::function<void(const Supernode&)>& receive);

/// How many entries the factor of such a matrix has, from its pattern alone. Throws RunError.
double count_factor_entries(unsigned size, const std::vector<MatrixEntry>& entries);

}  // namespace efflux
