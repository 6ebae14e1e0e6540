#pragma once

#include <efflux/flow/forms/momentum_operator.h>
#include <efflux/flow/preconditioners/ageing.h>
#include <efflux/flow/preconditioners/coarse_correction.h>
#include <efflux/flow/solvers/settings.h>
#include <efflux/linear/direct/factor_size.h>
#include <efflux/linear/krylov.h>
#include <efflux/linear/trilinos.h>

#include <memory>
#include <optional>

namespace efflux {

class InertialSolver;

/// The momentum operator with its boundary conditions, and an approximate inverse of it that is
/// kept from step to step. doc/theory/solvers.md describes the kinds.
template <int dim>
class VelocityPreconditioner {
 public:
  enum class Kind { cellwise, ilu, two_level, sheets, cholesky, lu, assembled_amg };

  /// Throws InputError if the settings ask for one that cannot serve, or cannot fit.
  VelocityPreconditioner(const MomentumOperator<dim>& momentum, const SolverSettings& settings,
                         bool is_for_coupled_step = false);

  /// Before a solve: builds it anew if the step has changed or it has grown stale.
  void update();

  /// Frees it until the next `update`, if it is quick to build.
  void release();

  /// After a solve: notes how many iterations its age has cost.
  void observe(const Outcome& outcome);

  /// The iterations after which a fresh or a stronger one would pay.
  unsigned patience() const;

  /// Builds a fresh one or, if it was fresh, a stronger one. False if there is none that fits.
  bool strengthen();

  /// Divides an assembled residual by the sizes of the operator's rows.
  void normalize(Vector& residual) const;

  /// From an assembled residual, which it overwrites, to a complete correction.
  void apply(Vector& residual, Vector& correction);

  /// The operator's product, assembled, with a vector that is zero where the velocity is given.
  void multiply(const Vector& v, Vector& result) const;

  /// How many times the error may exceed the preconditioned residual.
  double understatement() const;

  /// Null unless the kind is `cellwise`.
  InertialSolver* inertial_solver() const;

  Kind kind() const { return kind_; }
  std::string name() const;

 private:
  Kind choose() const;
  /// Collective.
  bool allows_cellwise() const;
  /// Collective.
  bool suits_sheets() const;
  void warn_if_slow() const;
  FactorSize factor_size(Kind kind) const;
  /// Throws RunError if the solver, with this kind, would outgrow the memory that is left.
  void require_room();
  void build();
  /// Builds a fresh one. `cellwise` is always fresh, so it gives way to ILU.
  void renew();
  /// Builds another kind, for good. Throws InputError if the settings name the factor.
  void do_without_factor(const std::string& cause);

  /// From this rank's part of them.
  void set_row_sizes(Vector of_nodes);
  void complete(Vector& correction) const;

  const MomentumOperator<dim>& momentum_;
  const SolverSettings& settings_;
  const bool is_for_coupled_step_;
  const bool is_automatic_;
  double granted_bytes_ = 0;  ///< for each unknown
  Kind kind_ = Kind::ilu;

  std::optional<LocalMatrix<float>> one_component_;
  std::optional<LocalMatrix<double>> whole_;  ///< kept where it will be assembled again
  std::optional<TrilinosMatrix> assembled_;
  std::unique_ptr<Inverse> inverse_;
  std::optional<CoarseCorrection<dim>> coarse_;
  Vector inverse_row_sizes_;
  Vector product_;
  Vector smoothed_;

  Ageing ageing_;
  bool is_first_update_ = true;
  mutable std::optional<bool> has_small_sheets_;
  double outgrown_mass_ = 0;  ///< at which `cellwise` last gave way
  bool is_fresh_ = false;
  /// Under a strong grad-div term neither level is a contraction, and only their sum is positive.
  bool is_additive_ = false;
  bool has_reported_fallback_ = false;
  bool has_run_out_of_memory_ = false;
  double slowest_rate_ = 0;     ///< Outcome::fall in one iteration with `sheets`
  double cellwise_excess_ = 0;  ///< the iterations that ILU would have saved
  double sheets_excess_ = 0;    ///< the iterations that a Cholesky factor would have saved
  bool has_weighed_factor_ = false;
  bool has_moved_ = false;  ///< the mesh, since it was built
  Subscription on_move_ = momentum_.space.follow([this] { has_moved_ = true; });
};

}  // namespace efflux
