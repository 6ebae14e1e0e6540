#pragma once

#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/direct/cholesky_factor.h>
#include <efflux/linear/inverse.h>

#include <optional>

namespace efflux {

/// A parallel Cholesky solver. Each rank eliminates the unknowns that are its alone, and all ranks
/// solve the small dense system on the shared ones: a solve has one reduction.
template <typename Number>
class DirectSolver : public Inverse {
 public:
  explicit DirectSolver(const LocalMatrix<double>& matrix);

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
