#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/inverse.h>

namespace efflux {

/// ILU(0) of a scalar matrix, applied to all the components of a vector at once.
///
/// Each rank factorises its own LocalMatrix, in the order of Nodes::by_place but with shared nodes
/// last. What the forward solves leave at those is summed, and they take the weighted mean of the
/// ranks' results (Neumann-Neumann) before the rest is solved backward. So a residual reaches
/// across ranks in one application, as it would on one rank.
///
/// With strong convection or skewed cells the factors can be unstable. Then weak diagonal entries
/// are raised until they are stable, at the most until the matrix is diagonally dominant.
class IncompleteLu : public Inverse {
 public:
  explicit IncompleteLu(const LocalMatrix<float>& matrix);

  void apply(const Vector& right_side, Vector& solution) override;

 private:
  struct Entry {
    unsigned column;
    float value;
  };

  /// Without the diagonal, and with rows in the order in which they are solved.
  struct Triangle {
    std::vector<unsigned short> row_length;
    std::vector<Entry> entries;
  };

  /// First raises each diagonal entry to `dominance` times the rest of its row.
  void factorize(const LocalMatrix<float>& matrix, float dominance);

  /// By how much the solves magnify errors: the largest entry of (LU)^-1 |A| times a vector of
  /// signs.
  double magnification(const Vector& row_sizes);

  /// `exchange` sums the shared nodes of `solution` over the ranks.
  template <unsigned components, typename Exchange>
  void solve(const double* right_side, double* solution, const Exchange& exchange);

  const Nodes& nodes_;
  std::vector<unsigned> order_;
  unsigned n_inner_;  ///< that are not shared
  Triangle lower_;
  Triangle border_;  ///< the shared rows of L, in the other columns
  Triangle upper_;
  std::vector<float> inverse_pivot_;
  std::vector<float> share_;  ///< this rank's part of each shared node
  Vector padded_;
};

}  // namespace efflux
