// Public API.
#pragma once

#include <efflux/extension/context.h>

namespace efflux {

/// The known flow at a point where a Term is evaluated.
template <int dim>
struct TermPoint {
  Point<dim> position;
  double time = 0;
  Tensor<1, dim> velocity;
  Tensor<2, dim> velocity_gradient;  ///< [i][j] is the derivative of u_i along x_j
  Tensor<1, dim> normal;             ///< outward on a boundary, and 0 inside
  std::vector<double> fields;        ///< those that Term::fields names
};

/// A force on the fluid at one point, with its derivatives.
template <int dim>
struct Force {
  Tensor<1, dim> value;
  Tensor<2, dim> by_velocity{};  ///< [i][j] is the derivative of F_i by u_j
  Tensor<3, dim> by_gradient{};  ///< [i][j][k] is that by velocity_gradient[j][k]
};

/// A further term of the momentum equation: a force F(x, t, u, grad u) in the fluid, or a traction
/// on some boundaries, or both. Register one with Registry::add_term.
///
/// Each step takes F(u*) + F'(u*) (u - u*), where u* is the extrapolated velocity. So a stiff term
/// is stable, and every scheme keeps its order. The preconditioners take the term in too.
template <int dim>
class Term {
 public:
  virtual ~Term() = default;

  /// Per unit mass.
  virtual Force<dim> in_fluid(const TermPoint<dim>& /*at*/) const { return {}; }

  /// The names of the boundaries on which `on_boundary` acts.
  virtual std::vector<std::string> boundaries() const { return {}; }
  /// Per unit area, and over the density. On a natural boundary it adds to the given traction. On a
  /// slip wall only its tangential part acts, and where the velocity is given, none.
  virtual Force<dim> on_boundary(const TermPoint<dim>& /*at*/) const { return {}; }

  /// The names of the scalars that it reads, as in "Scalar NAME", or swirl. They are extrapolated
  /// in time.
  virtual std::vector<std::string> fields() const { return {}; }
};

}  // namespace efflux
