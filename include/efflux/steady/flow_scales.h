#pragma once

#include <efflux/steady/steady_equations.h>

namespace efflux {

/// The typical sizes of a flow, which make tolerances and shifts independent of its units.
struct FlowScales {
  /// Of x, at which the equations have been linearised. Collective.
  template <int dim>
  FlowScales(const SteadyEquations<dim>& equations, const FlowVector& x);

  /// "on the top speed 2 and the width 0.1"
  std::string reynolds_basis() const;

  /// Where no wall holds the fluid, J is singular. Newton's systems add this times the mass matrix,
  /// which keeps such a motion as it is, and is nothing beside the damping of any other.
  double slight_shift() const { return 1e-4 * viscous_rate; }

  double top_speed;
  /// On that speed and the width of the domain's passages, with all of the fluid's inertia.
  double reynolds_number;
  double passage_width;
  /// How often the equations' wind crosses a passage in unit time.
  double crossing_rate;
  /// The viscosity over the square of the domain's length: no flow near a wall decays more slowly.
  double viscous_rate;

  /// The norm of the nodal velocities, with a floor for a fluid that a pressure holds at rest.
  double velocity_norm;
  /// Makes the norm of a change of the pressure comparable with one of the velocity.
  double pressure_weight;
  /// For each scalar, the norm that its changes are measured against. It is 0 for one that is 0.
  Vector scalar_norms;
  /// The share of the slight shift that the scalars take, since they may diffuse far more slowly.
  double scalars_share_of_shift;

  FlowScales with_larger_norms(const FlowScales& other) const;

  /// Those that make the norms of all changes comparable.
  FlowLayout::Weights weights() const;
};

}  // namespace efflux
