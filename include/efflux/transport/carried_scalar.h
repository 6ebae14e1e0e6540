#pragma once

#include <efflux/flow/flow.h>
#include <efflux/flow/shared_operators.h>
#include <efflux/transport/balance.h>
#include <efflux/transport/boundary_fluxes.h>
#include <efflux/transport/limiter.h>
#include <efflux/transport/scalar_form.h>
#include <efflux/transport/step_solver.h>

namespace efflux {

/// One scalar of a run: its fields, its equation and its accounts. `known` always has its newest
/// level, and those of the others. All calls are collective.
template <int dim>
class CarriedScalar {
 public:
  CarriedScalar(Flow<dim>& flow, unsigned index, const SolverSettings& settings);
  CarriedScalar(const CarriedScalar&) = delete;
  CarriedScalar& operator=(const CarriedScalar&) = delete;

  const Vector& values() const { return levels_.front(); }
  /// Its integral over the domain.
  double amount() const;
  /// The derivative of that. Assembled.
  const Vector& node_volumes() const { return node_volumes_; }
  /// The range that it has had, or that its data allow.
  Bounds bounds() const { return {lowest_, highest_}; }
  const Vector& smoothing() const { return smoothing_.front(); }
  /// The norm of the largest change that the limiter has made in the last few steps.
  double recent_limiting() const { return recent_limiting_; }
  /// Whether the last level came from the equation, and was not given.
  bool is_computed() const { return is_computed_; }

  /// Whether nothing but its amount sets its level in a steady flow, as in an insulated box.
  bool floats() const;

  /// What is stored less what has come, over the largest of the accounts.
  double imbalance(bool is_steady) const;

  /// At time 0. `earlier` may be empty, or NaN in places.
  void start(const Vector& earlier);
  /// Throws SolveError unless this norm of its residual is finite.
  void require_finite(double residual) const;
  /// Before its rates are needed at a level that was given.
  void measure_given_level(const KnownTransport& known);

  // A time step. It adds a level, improves that once or more, and concludes.
  void add_exact_level(double time);
  /// The new level is the extrapolation. Returns the known part of Dc.
  Vector add_level(const Bdf& bdf, double time);
  /// One step of Newton's method. Returns the change, relative to the scalar's spread. Throws
  /// SolveError.
  double improve(const KnownTransport& known, const Bdf& bdf);
  /// Limits the new level, and keeps the accounts.
  void conclude_step(const KnownTransport& known, const Bdf& bdf);

  // A steady flow.
  /// Raises the smoothing wherever the scalar overshoots. Returns false if it has not changed.
  bool smooth(const KnownTransport& known);
  /// Before a new search.
  void start_search();
  void conclude_search(const KnownTransport& known);

 private:
  Vector interpolate(const LocalFormula& formula, double time) const;
  /// Widens `bounds` towards the extremes, as far as the sources and fluxes could take the scalar.
  Bounds reachable(const KnownTransport& known, Bounds bounds, const Bounds& extremes) const;
  /// Changes the scalar in its fronts, so that it has the amount that the accounts expect.
  void restore_amount();

  Flow<dim>& flow_;
  const Space<dim>& space_ = flow_.space;
  const Nodes& nodes_ = space_.velocity_nodes;
  const SolverSettings& settings_;

 public:
  const unsigned index;
  const Scalar& scalar = scalars_of(flow_.problem())[index];

 private:
  Levels& levels_ = flow_.scalar_levels(index);
  Levels& inflow_ = flow_.field("inflow/" + scalar.name, Basis::velocity, 1, 1);
  Levels& smoothing_ = flow_.field("smoothing/" + scalar.name, Basis::pressure, 1, 1);
  double& recent_limiting_ = flow_.state().totals.number(scalar.field_name() + "/limiting");
  double& lowest_ = flow_.state().totals.number(scalar.field_name() + "/lowest");
  double& highest_ = flow_.state().totals.number(scalar.field_name() + "/highest");

 public:
  const ScalarBoundary<dim> boundary{space_, scalars_of(flow_.problem()), index, inflow_.front()};
  const ScalarForm<dim> form{space_, scalars_of(flow_.problem()), index, boundary,
                             smoothing_.front()};
  const BoundaryFluxes<dim> fluxes{space_, scalars_of(flow_.problem()), index, boundary};
  Balance balance{flow_.state().totals, scalar.field_name(), space_.boundaries.size()};
  unsigned iterations = 0;  ///< of the last step

 private:
  Limiter<dim> limiter_{space_, boundary};
  StepOperator<dim> step_{space_};
  StepSolver<dim> solver_{step_, boundary, settings_};
  Extrapolator guesses_{nodes_};
  double recent_miss_ = 0;  ///< see Extrapolator::relative_miss
  bool is_computed_ = false;
  Vector node_volumes_;  ///< (1, v), assembled
  Subscription on_move_;

  // Of the step under way.
  Vector residual_;  ///< assembled; after a solve it holds only at the given nodes
  Vector change_;
  Vector product_;
  double production_ = 0;  ///< on this rank
};

}  // namespace efflux
