#pragma once

#include <efflux/discretization/momentum_operator.h>
#include <efflux/solvers/coarse_correction.h>
#include <efflux/solvers/krylov.h>
#include <efflux/solvers/settings.h>
#include <efflux/solvers/trilinos.h>

#include <memory>
#include <optional>

namespace efflux {

/// The momentum operator with its boundary conditions, and an approximate inverse of it that is
/// kept from step to step. doc/solvers.md describes the kinds.
template <int dim>
class VelocityPreconditioner {
 public:
  enum class Kind { ilu, two_level, cholesky, lu, assembled_amg };

  VelocityPreconditioner(const MomentumOperator<dim>& momentum, const SolverSettings& settings)
      : momentum_(momentum), settings_(settings) {}

  /// Before a solve: builds it anew if the step has changed or it has grown stale.
  void update();

  /// After a solve: notes how many iterations its age has cost.
  void observe(const Outcome& outcome);

  /// The iterations after which a fresh or a stronger one would pay, if there is any.
  std::optional<unsigned> patience() const;
  void strengthen();

  /// From an assembled residual, which it overwrites, to a complete correction.
  void apply(Vector& residual, Vector& correction);

  /// The operator's product, assembled, with a vector that is zero where the velocity is given.
  void multiply(const Vector& v, Vector& result) const;

  Kind kind() const { return kind_; }
  std::string name() const;

 private:
  Kind choose() const;
  void warn_if_slow() const;
  void build();
  void complete(Vector& correction) const;

  const MomentumOperator<dim>& momentum_;
  const SolverSettings& settings_;
  Kind kind_ = Kind::ilu;
  bool may_factorize_ = false;

  std::optional<LocalMatrix<float>> one_component_;
  std::optional<TrilinosMatrix> assembled_;
  std::unique_ptr<Inverse> inverse_;
  std::optional<CoarseCorrection<dim>> coarse_;
  Vector product_;
  Vector smoothed_;

  double built_mass_ = 0;
  bool is_fresh_ = false;
  double best_rate_ = 0;  ///< the logarithm of the residual's fall in one iteration
  double wasted_iterations_ = 0;
};

}  // namespace efflux
