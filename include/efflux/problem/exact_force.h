#pragma once

#include <efflux/problem/problem.h>

namespace efflux {

/// The body force for the method of manufactured solutions:
/// f = u_t + (u . grad) u - div sigma + grad p for the problem's exact u and p. The convection is
/// left out if the fluid has none.
///
/// The derivatives are finite differences of sixth order. Their steps in space and time are the
/// powers of 2 at which the result depends least on the step, so the units do not matter.
template <int dim>
class ExactForce {
 public:
  /// The finest cell size and time step of the run, which bound the difference steps. A solution
  /// that the run resolves is smooth on these scales.
  struct Scales {
    double cell_size;
    double time_step;  ///< 0 in a steady problem, which has no u_t
    double end_time;
  };
  /// Chooses the difference steps. `problem.exact` must be set.
  ExactForce(const Problem<dim>& problem, const Scales& scales);

  Tensor<1, dim> operator()(const Point<dim>& x, double time) const;

  /// Measures how far a given force and the exact solution are from satisfying the equations. Each
  /// measure is relative, from 0 to 1, and is 0 if it is within the error of the differences.
  struct Misfit {
    /// The given force's error, relative to the terms of the momentum equation.
    double force;
    /// The curl of that error, which no other choice of pressure could remove.
    double curl;
    /// The divergence of u relative to its gradient, which no force could remove.
    double divergence;
  };
  /// Compares `given` with the exact force at sample points over the mesh, and over the run or at
  /// its end only.
  Misfit misfit(const VectorField<dim>& given, bool at_end_only) const;

 private:
  struct Steps {
    double space;
    double time;
  };
  struct Sample {
    Point<dim> x;
    double time;
  };
  struct Balance {
    Tensor<1, dim> force;
    double size;  ///< the sum of the terms' norms
  };

  Tensor<1, dim> rate_of_change(const Point<dim>& x, double time, double step) const;
  Tensor<2, dim> gradient(const Point<dim>& x, double time, double step) const;
  /// Sums all terms of the force except u_t.
  Balance steady_balance(const Point<dim>& x, double time, double step) const;
  Balance balance(const Point<dim>& x, double time, const Steps& steps) const;

  /// Returns the power of 2, at most `longest`, at which `estimate` depends least on the step.
  double best_step(double longest, double shortest,
                   const std::function<Tensor<1, dim>(const Sample&, double)>& estimate) const;

  ExactSolution<dim> exact_;
  Fluid fluid_;
  Scales scales_;
  std::vector<Sample> samples_;  ///< spread over the mesh and the run
  Steps steps_{};
};

}  // namespace efflux
