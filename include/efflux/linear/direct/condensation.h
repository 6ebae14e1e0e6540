#pragma once

#include <efflux/base/array.h>
#include <efflux/linear/direct/frontal_tree.h>

#include <array>
#include <functional>

namespace efflux {

/// Calls visit(row, column) for each entry of a sparse matrix, always in the same order.
using EntryVisit = std::function<void(unsigned row, unsigned column)>;
using SparsePattern = std::function<void(const EntryVisit& visit)>;

/// Takes the values of a matrix in the order of its pattern, and adds each where it belongs. A copy
/// goes on from where the original stood.
template <typename Number>
class ValueSink {
 public:
  /// Without `places`, the values go one after another.
  explicit ValueSink(Number* target, const unsigned* places = nullptr)
      : target_(target), places_(places) {}
  void add(Number value) { (places_ != nullptr ? target_[*places_++] : *target_++) += value; }

 private:
  Number* target_;
  const unsigned* places_;
};

/// Static condensation of one rank's matrix, of float, double or complex entries: a multifrontal LU
/// factorisation that stops before the kept unknowns, and leaves their Schur complement.
///
/// Rows change places only within a front, and a pivot that vanishes is replaced by a small one.
/// So the matrix must be scaled to entries of about 1, and the caller must check its solutions.
template <typename Number>
class Condensation {
 public:
  /// As `plan_fronts`. An entry between two kept unknowns needs no element.
  Condensation(const std::vector<std::vector<unsigned>>& elements, const std::vector<bool>& is_kept,
               const SparsePattern& pattern);

  /// The rows and columns of the Schur complement's entries. Those at one place add up.
  void for_each_schur_entry(const EntryVisit& visit) const;

  double factor_entries() const { return factor_size_; }
  double factor_operations() const { return operations_; }
  /// What a factorisation will allocate; infinite if the factors are too large for their indices.
  double bytes() const;

  /// Sets the matrix to 0, and returns where to add its values.
  ValueSink<Number> clear();
  /// Returns the values of the Schur complement.
  std::vector<Number> factorize();

  /// Turns a right side into that of the Schur complement at the kept unknowns.
  void forward(Array<Number>& x) const;
  /// After that, and once the kept unknowns hold their solution, finds the others.
  void backward(Array<Number>& x) const;
  // The same for the transposed matrix.
  void forward_transposed(Array<Number>& x) const;
  void backward_transposed(Array<Number>& x) const;

 private:
  /// Where the blocks of a front [A B; C D] begin in `factors_`, each stored by columns. They hold
  /// the matrix's own entries at first, and then A^-1, A^-1 B and C.
  struct Blocks {
    std::size_t a;
    std::size_t b;
    std::size_t c;
  };

  void lay_out_factors();
  void find_places(const SparsePattern& pattern);

  std::vector<Front> fronts_;
  std::vector<Blocks> blocks_;
  Array<Number> factors_;   ///< followed by the entries between kept unknowns
  Array<unsigned> places_;  ///< of the matrix's entries in that
  std::vector<std::array<unsigned, 2>> kept_entries_;  ///< their rows and columns
  std::size_t n_unknowns_;
  std::size_t factor_size_ = 0;
  std::size_t stack_size_ = 0;
  std::size_t widest_ = 0;
  double operations_ = 0;
};

}  // namespace efflux
