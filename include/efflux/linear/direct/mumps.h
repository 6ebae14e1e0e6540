#pragma once

#include <memory>
#include <vector>

namespace efflux {

/// One rank's entries of a sparse matrix. Entries with the same row and column add up, within a
/// rank and between ranks.
template <typename Number>
struct Triplets {
  /// The row and the column are global, and count from 0.
  void add(std::size_t row, std::size_t column, Number value) {
    rows.push_back(static_cast<int>(row) + 1);
    columns.push_back(static_cast<int>(column) + 1);
    values.push_back(value);
  }
  // These count from 1, as MUMPS does.
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<Number> values;
};

/// A sparse factorisation by MUMPS, of float, double or complex entries. No rank holds the whole
/// matrix, the whole factor or a whole vector. All calls are collective.
///
/// A call returns false if the memory runs out, and throws SolveError on any other failure.
template <typename Number>
class Mumps {
 public:
  enum class Kind { lu, cholesky };

  /// Each rank owns the next `n_owned` unknowns, and its vectors have those that are `wanted`. A
  /// Cholesky factor takes one triangle.
  Mumps(Kind kind, std::size_t n_owned, std::vector<unsigned> wanted);
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  ~Mumps();

  // ICNTL and CNTL, as MUMPS's manual counts them.
  void set_control(unsigned number, int value);
  void set_real_control(unsigned number, double value);

  /// Orders the unknowns, which serves every later matrix with the same rows and columns.
  bool analyse(Triplets<Number>& matrix);
  bool factorize(Triplets<Number>& matrix);
  /// From a right side whose copies add up over the ranks, to the solution at every copy.
  void solve(Number* x);
  /// Until the next factorisation, solves are with the transposed matrix.
  bool transpose();

  // The forecasts of the analysis.
  double factor_entries() const;
  double factor_operations() const;
  bool fits_in_memory() const;

 private:
  class Job;
  std::unique_ptr<Job> job_;
};

}  // namespace efflux
