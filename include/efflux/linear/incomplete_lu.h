#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

namespace efflux {

/// An ILU(0) preconditioner that also drops small entries. It factorises a scalar matrix, and
/// applies the factors to all components of a vector at once.
///
/// Each rank factorises its own LocalMatrix, in the order of Nodes::by_place but with the shared
/// nodes last. After the forward substitution, the residuals at the shared nodes are summed over
/// the ranks. Those nodes then take a weighted mean of the ranks' solutions (Neumann-Neumann),
/// before the backward substitution of the rest. So one application carries a residual across
/// ranks.
///
/// With strong convection or skewed cells the factors can be unstable. Weak diagonal entries are
/// then raised until the factors are stable, at most until the matrix is diagonally dominant.
class IncompleteLu : public Inverse {
 public:
  /// Factorises a matrix with one component. Collective.
  explicit IncompleteLu(const LocalMatrix<float>& matrix);

  void apply(const Vector& right_side, Vector& solution) override;

 private:
  struct Entry {
    unsigned column;
    float value;
  };

  /// A triangular factor without its diagonal. The rows are in the order in which they are solved.
  struct Triangle {
    std::vector<unsigned short> row_length;
    std::vector<Entry> entries;
  };

  /// Computes the factors, after raising each diagonal entry to at least `dominance` times the sum
  /// of the other magnitudes in its row.
  void factorize(const LocalMatrix<float>& matrix, float dominance);

  /// Estimates how much the solves magnify errors: the largest entry of (LU)^-1 s, where s holds
  /// the row sums of |A| with random signs.
  double magnification(const Vector& row_sizes);

  /// `exchange` sums the shared nodes of `solution` over the ranks.
  template <unsigned components, typename Exchange>
  void solve(const double* right_side, double* solution, const Exchange& exchange);

  const Nodes& nodes_;
  std::vector<unsigned> order_;
  unsigned n_inner_;  ///< the number of nodes that are not shared
  Triangle lower_;
  Triangle border_;  ///< the shared rows of L, in the columns that are not shared
  Triangle upper_;
  std::vector<float> inverse_pivot_;
  std::vector<float> share_;     ///< this rank's weight at each shared node
  std::vector<float> borrowed_;  ///< what each node's diagonal entry is raised by
  Vector padded_;
};

}  // namespace efflux
