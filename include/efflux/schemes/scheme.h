// Public API.
#pragma once

#include <efflux/problem/problem.h>

namespace efflux {

/// What a scheme may depend on.
struct SchemeContext {
  Fluid fluid;
  double alpha = 1;
  double length = 1;
  /// The shortest edge of a cell on the natural boundary, times 2 over the degree.
  double boundary_cell_size = 0;
  double domain_width = 1;  ///< the shortest side of the box round the mesh
  /// How far the natural boundary goes round the domain: 1 all round a square or a cube, 1/2 on
  /// two adjacent sides of a square, 0 on one side or two opposite ones.
  double enclosure = 0;
};

/// What sets one pressure-correction scheme apart. With phi# the extrapolated increment, a step is
///
///   1. (Du, v) + A(u, v) + ((u* . grad) u, v) - (p + phi#, div v) + X(v) = (f, v) + <g, v>
///   2. P(phi, z) = -(beta / tau) (div u, z)
///   3. (dq, r) = -(div u, r)
///   4. p += phi + chi dq
///
/// where X(v) = grad_div_weight (div Du, div v) + <boundary_stress, grad_Gamma v>
/// and P(phi, z) = (grad phi, grad z) + increment_mass (phi, z).
///
/// As it stands, this is the classical rotational scheme.
template <int dim>
class Scheme {
 public:
  explicit Scheme(const SchemeContext& given) : context(given) {}
  virtual ~Scheme() = default;

  /// chi. The default is the largest for which chi |div v|^2 <= A(v, v) holds.
  virtual double rotational_weight() const {
    return (context.fluid.form == ViscousForm::traction ? 2 : 1) * context.fluid.viscosity /
           (context.fluid.is_axisymmetric ? 3U : dim);
  }

  virtual double grad_div_weight() const { return 0; }

  /// If it is positive, phi is free on the natural boundary. Otherwise phi is given there.
  virtual double increment_mass() const { return 0; }

  /// At a point of the natural boundary, from the gradient of the last increment and tau / beta.
  virtual Tensor<2, dim> boundary_stress(const Tensor<1, dim>& /*increment_gradient*/,
                                         const Tensor<1, dim>& /*normal*/,
                                         double /*step_over_beta*/) const {
    return {};
  }

  /// What the user should know before a run with this step.
  struct Advice {
    std::string text;
    bool is_warning = false;
  };
  virtual std::optional<Advice> advice(double /*step*/) const { return {}; }

 protected:
  const SchemeContext context;
};

}  // namespace efflux
