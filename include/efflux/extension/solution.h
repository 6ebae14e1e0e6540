// Public API.
#pragma once

#include <efflux/problem/problem.h>

namespace efflux {

/// The flow at one point. Like every pressure in a Problem, this one is over the density.
template <int dim>
struct FlowAtPoint {
  Point<dim> position;
  Tensor<1, dim> velocity;
  Tensor<2, dim> velocity_gradient;  ///< [i][j] is the derivative of u_i along x_j
  double pressure = 0;
  Tensor<1, dim> normal;  ///< outward on a boundary, and 0 inside
};

/// The flow that a run has reached, for reading. Efflux implements it. Every rank must make the
/// same calls, and gets the same results.
template <int dim>
class Solution {
 public:
  using Integrand = std::function<double(const FlowAtPoint<dim>&)>;

  virtual double time() const = 0;
  /// The length of the step that led here; 0 at the start.
  virtual double step() const = 0;

  /// Over the fluid, by the solver's own Gauss rule.
  virtual double integral(const Integrand& integrand) const = 0;
  /// Over the boundary with this name or number. Throws InputError if there is none.
  virtual double integral_over(const std::string& boundary, const Integrand& integrand) const = 0;

  struct Values {
    Tensor<1, dim> velocity;
    double pressure;
  };
  /// Throws InputError if a point is outside the mesh. Each call searches for its points.
  virtual std::vector<Values> values_at(const std::vector<Point<dim>>& points) const = 0;

 protected:
  ~Solution() = default;
};

}  // namespace efflux
