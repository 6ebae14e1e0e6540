#pragma once

#include <efflux/discretization/space.h>

#include <string>

namespace efflux {

/// Whether a direct solver on these nodes is small enough to beat an iterative one.
bool suits_direct_solver(const Nodes& nodes, unsigned components, unsigned dimension);

/// Whether DirectSolver beats MUMPS, whose solves are slower, but which shares out all its work.
bool suits_own_factor(const Nodes& nodes, unsigned components, unsigned dimension);

/// A forecast of what a factorisation needs, made before any of it is allocated. Collective.
class FactorSize {
 public:
  enum class Kind { cholesky, distributed_single, distributed_double, lu };

  /// Of the whole velocity's matrix, or the pressure's.
  template <int dim>
  FactorSize(Kind kind, const Space<dim>& space, Basis basis);

  bool fits() const { return bytes_ <= limit_ && has_room_in_indices_; }

  /// Throws an InputError that begins with `where` unless it fits.
  void require_fit(const std::string& where) const;

 private:
  double bytes_ = 0;
  double limit_;
  bool has_room_in_indices_ = true;
};

}  // namespace efflux
