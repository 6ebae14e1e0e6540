#pragma once

#include <efflux/flow/preconditioners/ageing.h>
#include <efflux/flow/preconditioners/coupled_multigrid.h>

namespace efflux {

/// Keeps a CoupledMultigrid for the coupled step while that is quicker than a pressure correction,
/// as it is in long steps. It counts iterations and not seconds, so that runs repeat. All calls are
/// collective.
template <int dim>
class StepMultigrid {
 public:
  StepMultigrid(MomentumOperator<dim>& momentum, SharedOperators<dim>& operators);

  /// Before a solve: takes it up, renews it or drops it. The operator's wind is the velocity less
  /// the mesh's, which may be empty.
  void update(const Vector& velocity, const Vector& mesh_velocity);

  /// After a solve, with it or without.
  void observe(const Outcome& outcome);

  /// Whether it is at hand for a solve in which the pressure correction stalls.
  bool may_take_over() const { return is_automatic_ && setbacks_ == 0; }
  /// Builds it after such a solve, as `update` does, if it fits in the memory.
  void take_over(const Vector& velocity, const Vector& mesh_velocity);

  /// Drops it, and makes the next try wait longer. A user who has named it is told the cause.
  void give_up(const std::string& cause);

  /// The iterations after which a solve with either should try the other.
  static constexpr unsigned patience = 300;

  /// Null while the pressure correction serves.
  CoupledMultigrid<dim>* get() const { return multigrid_.get(); }

 private:
  bool is_due() const;
  bool is_stale(const Vector& wind) const;
  void take_up();
  void drop();

  MomentumOperator<dim>& momentum_;
  SharedOperators<dim>& operators_;
  const bool is_named_;
  const bool is_automatic_;
  std::unique_ptr<CoupledMultigrid<dim>> multigrid_;
  Ageing ageing_;
  Vector built_wind_;
  unsigned setbacks_ = 0;
  /// In iterations with the pressure correction: what the other of the two would have saved.
  double regret_ = 0;
  double correction_cost_ = 0;  ///< of those for an Outcome::fall of 1, when it last served
  double correction_mass_ = 0;  ///< and the weight of the mass term then
};

}  // namespace efflux
