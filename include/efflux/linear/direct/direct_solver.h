#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/direct/cholesky_factor.h>
#include <efflux/linear/inverse.h>

#include <optional>

namespace efflux {

/// A parallel Cholesky solver by substructuring, for a symmetric positive definite matrix.
///
/// Each rank eliminates the unknowns that it does not share, and stores that factor as Number.
/// Every rank then solves the whole Schur complement system on the shared unknowns, so a solve
/// needs only one reduction, but those unknowns must be few: see suits_direct_solver.
template <typename Number>
class DirectSolver : public Inverse {
 public:
  /// Factorises the matrix. Collective. Throws RunError on all ranks if that fails on any.
  /// Where the components are coupled, saying so makes it quicker.
  explicit DirectSolver(const LocalMatrix<double>& matrix, bool couples_components = false);

  void apply(const Vector& right_side, Vector& solution) override;

 private:
  std::optional<CholeskyFactor<Number>> local_;
  std::optional<CholeskyFactor<double>> shared_;
  std::vector<unsigned> shared_numbers_;  ///< of this rank's shared unknowns
  Vector shared_values_;
  Vector ghost_free_;
  const Nodes& nodes_;
};

}  // namespace efflux
