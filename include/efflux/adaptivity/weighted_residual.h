#pragma once

#include <efflux/adaptivity/degree_change.h>
#include <efflux/steady/adjoint.h>

namespace efflux {

/// Tells in which cells the error of a goal arises, by the dual weighted residual:
///
///   error = -R(x) . (z - I z) + reaction . (g - u),
///
/// where x = (u, p) is the computed flow, z is the adjoint, I interpolates at the flow's degree and
/// g is the velocity that the boundary gives. All of it is evaluated at the next degree. Each node
/// has one term of these sums, which the cells round it share. All calls are collective.
template <int dim>
class WeightedResidual {
 public:
  /// `x` is the flow of `lower`, carried to the space of the equations.
  WeightedResidual(const LocalMesh<dim>& lower, SteadyEquations<dim>& equations, FlowVector x);

  /// For each cell of `lower`, its share of the error. The shares are positive, and add up to 1
  /// over the ranks. `solved` is the flow at the next degree, and `error` is what that has changed
  /// in the goal.
  Vector shares(const Adjoint& adjoint, const FlowVector& solved, const FlowScales& scales,
                double error) const;

 private:
  /// From products of entries at the nodes, to sums over the cells.
  Vector per_cell(Basis basis, const Vector& a, const Vector& b) const;
  Vector beyond_lower_degree(Basis basis, unsigned components, const Vector& z) const;

  const Space<dim>& space_;
  DegreeChange<dim> lowering_;
  DegreeChange<dim> raising_;
  FlowVector start_;
  FlowVector residual_;
  Vector missed_data_{};  ///< g - u
};

}  // namespace efflux
