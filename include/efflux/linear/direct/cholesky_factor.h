#pragma once

#include <efflux/base/vector.h>
#include <efflux/linear/direct/supernodes.h>

#include <array>
#include <vector>

namespace efflux {

/// A sparse Cholesky factorisation A = L L^T on one rank. It can leave some unknowns uneliminated
/// and return their Schur complement, which DirectSolver uses to couple the ranks.
///
/// CHOLMOD computes the factor. It is then stored as SIMD panels, since CHOLMOD's own solves spend
/// their time in calls to BLAS on tiny blocks. A factor stored as float is still a symmetric and
/// linear preconditioner, because the solves compute in double.
template <typename Number>
class CholeskyFactor {
 public:
  /// Factorises the symmetric matrix whose lower triangle is `lower`. The unknowns in `kept` are
  /// not eliminated, and `schur` receives their dense Schur complement. The matrix without them
  /// must be positive definite. Throws RunError if the factorisation fails or runs out of memory.
  /// `group_size` is that of `factorize`.
  CholeskyFactor(unsigned size, std::vector<MatrixEntry> lower, const std::vector<unsigned>& kept,
                 Vector& schur, unsigned group_size = 1);

  /// Does the forward substitution, and returns the reduced right side of the kept unknowns, in the
  /// order of `kept`. The caller must overwrite it with their solution before `backward`.
  double* forward(const Vector& right_side);
  /// Does the backward substitution that follows `forward`, and writes all unknowns to `solution`.
  void backward(Vector& solution);

 private:
  /// Up to `widest` columns of L, with diagonal block D and the rows B below it, stored as
  /// [D^-1; -B D^-1] in blocks of `simd_width` rows.
  struct Panel {
    unsigned first_column;
    unsigned n_columns;
    unsigned n_blocks;
    bool has_pairs;  ///< whether each even row is followed by the next unknown
  };
  static constexpr unsigned widest = 8;

  struct Block {
    std::array<unsigned, simd_width> rows;
    bool is_contiguous() const { return rows[simd_width - 1] - rows[0] == simd_width - 1; }
  };

  void add_panel(const int* rows, unsigned n_rows, unsigned n_columns, const double* values,
                 unsigned stride);

  template <unsigned n_columns>
  void forward_panel(const Panel& panel, const Block* blocks, const Number* values);
  template <unsigned n_columns>
  void backward_panel(const Panel& panel, const Block* blocks, const Number* values);

  unsigned n_eliminated_;
  std::vector<int> order_;
  std::vector<Panel> panels_;
  std::vector<Block> blocks_;
  std::vector<Number, boost::alignment::aligned_allocator<Number, 64>> values_;
  Vector work_;  ///< in elimination order, then entries that padding rows point at
};

}  // namespace efflux
