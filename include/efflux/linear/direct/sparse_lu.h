#pragma once

#include <efflux/linear/direct/condensation.h>
#include <efflux/linear/direct/mumps.h>

#include <optional>

namespace efflux {

/// The LU factors of a matrix that is the sum of one local matrix from each rank, for a sequence of
/// matrices with one pattern. Number is float, double or complex. All calls are collective.
///
/// MUMPS takes the unknowns that are kept for it, which must include all that ranks share. Each
/// rank condenses the others first, as Condensation describes.
template <typename Number>
class SparseLu {
 public:
  /// What one rank has, in its local numbers.
  struct Structure {
    std::vector<std::vector<unsigned>> elements;
    SparsePattern pattern;
    /// For each unknown, its global number among the kept ones, or -1.
    std::vector<int> kept_numbers;
    std::size_t n_owned_kept;  ///< they are numbered rank after rank
  };
  explicit SparseLu(const Structure& structure);

  bool fits_in_memory() const { return fits_; }
  /// What a factorisation costs, counted in solves.
  double cost_in_solves() const { return cost_in_solves_; }

  /// Sets the matrix to 0, and returns where to add its values.
  ValueSink<Number> clear();
  /// Returns false if the memory runs out.
  bool factorize();

  /// From a right side whose copies add up over the ranks, to the solution at every copy. An
  /// unknown that has no entries keeps its value.
  void solve(Array<Number>& x);
  /// Until the next factorisation, solves are with the transposed matrix. Returns false if the
  /// memory runs out.
  bool transpose() {
    is_transposed_ = true;
    return !mumps_ || mumps_->transpose();
  }

 private:
  std::vector<unsigned> kept_;
  std::optional<Condensation<Number>> condensation_;  ///< unless all are kept
  std::optional<Mumps<Number>> mumps_;                ///< unless none is
  Triplets<Number> schur_;
  bool fits_ = true;
  bool is_transposed_ = false;
  double cost_in_solves_ = 0;
};

}  // namespace efflux
