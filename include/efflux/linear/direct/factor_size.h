#pragma once

#include <efflux/discretization/space.h>

#include <string>

namespace efflux {

/// Whether a problem on these nodes is small enough for DirectSolver to beat an iterative solver.
/// Collective.
bool suits_direct_solver(const Nodes& nodes, unsigned components, unsigned dimension);

/// Whether DirectSolver beats MUMPS on these nodes. MUMPS's solves are slower, but it distributes
/// all of its work. Collective.
bool suits_own_factor(const Nodes& nodes, unsigned components, unsigned dimension);

/// Estimates the memory that a run would need with a sparse factorisation, before the factor is
/// allocated, so that one that cannot fit is avoided.
class FactorSize {
 public:
  /// The solver: DirectSolver, MUMPS's Cholesky in single or double precision, or a sparse LU.
  enum class Kind { cholesky, distributed_single, distributed_double, lu };

  /// Estimates for a matrix with so many components, or by default for that of the velocity or the
  /// pressure. Collective.
  template <int dim>
  FactorSize(Kind kind, const Space<dim>& space, Basis basis, unsigned n_components = 0);

  /// Whether the estimate is within the job's memory limit, and the factor within its index range.
  bool fits() const { return bytes_ <= limit_ && has_room_in_indices_; }

  /// Throws an InputError that begins with `where` unless the factor fits.
  void require_fit(const std::string& where) const;

  /// Of the Cholesky factor, or of each of the LU factors.
  double entries() const { return entries_; }

 private:
  double entries_ = 0;
  double bytes_ = 0;
  double limit_;
  bool has_room_in_indices_ = true;
};

}  // namespace efflux
