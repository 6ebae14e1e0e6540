#pragma once

#include <efflux/linear/direct/sparse_lu.h>
#include <efflux/steady/jacobian_matrix.h>

#include <complex>

namespace efflux {

/// The LU factors of J + shift M, where J is the derivative of the steady equations and M is the
/// mass matrix of the velocity and the scalars. Number is float, double or complex. All calls are
/// collective.
///
/// It lacks the part of J that no sparse matrix holds, so it is a close preconditioner, and the
/// exact inverse where J has no such part.
template <int dim, typename Number>
class JacobianFactor {
 public:
  /// Finds an order of elimination. The equations must have been linearised.
  explicit JacobianFactor(const SteadyEquations<dim>& equations)
      : equations_(equations), matrix_(equations), lu_(structure()) {}

  bool fits_in_memory() const { return lu_.fits_in_memory(); }
  double cost_in_solves() const { return lu_.cost_in_solves(); }

  /// With the J that the equations have now. Returns false if the memory runs out.
  /// The scalars take their share of the shift.
  bool factorize(Number shift, double scalars_share = 1);
  /// Makes them the factors of SteadyEquations::transpose, if it can. That leaves the outlets' rows
  /// as they are.
  bool transpose() {
    scales_.rows.swap(scales_.columns);
    return equations_.operators.outlets.empty() && lu_.transpose();
  }

  /// A real vector, or the real and the imaginary part of a complex one.
  using Parts = std::array<FlowVector, std::is_floating_point_v<Number> ? 1 : 2>;
  /// From an assembled residual to a complete change.
  Parts solve(const Parts& residual);

 private:
  typename SparseLu<Number>::Structure structure() const;

  const SteadyEquations<dim>& equations_;
  JacobianMatrix<dim> matrix_;
  SparseLu<Number> lu_;
  typename JacobianMatrix<dim>::Scales scales_;
};

}  // namespace efflux
