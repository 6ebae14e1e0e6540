#include <efflux/base/ranks.h>
#include <efflux/flow/forms/pressure_operator.h>
#include <efflux/schemes/integrators/energy.h>

namespace efflux {
namespace {

/// mass |p|^2 + stiffness |grad p|^2
template <int dim>
double pressure_energy(const Space<dim>& space, const Vector& p, double mass, double stiffness) {
  Vector product;
  PressureOperator<dim>{space, mass, stiffness}.apply(p, product);
  return ranks::sum(dot(p.data(), product.data(), p.size()));
}

Vector difference(const Vector& a, double factor, const Vector& b) {
  Vector result;
  combine(result, 1, a, -factor, b);
  return result;
}

}  // namespace

template <int dim>
double proof_energy(const Flow<dim>& flow, const SchemeWeights& weights, unsigned order) {
  const Space<dim>& space = flow.space;
  const auto a_square = [&](const Vector& u) {
    Vector unused;
    const auto measures = Forms<dim>::divergence(space, u, unused);
    return measures.norm_square + weights.grad_div * measures.divergence_square;
  };
  const auto p_square = [&](const Vector& psi) {
    return pressure_energy(space, psi, weights.increment_mass, 1);
  };
  const State& state = flow.state();
  const auto field = [&](const char* name, unsigned level = 0) -> const Vector& {
    return state.fields.at(name).levels[level];
  };
  const Vector& u = flow.velocity();
  const Vector& u_old = flow.velocity(1);
  const Vector& phi = field("increment");
  const Vector& phi_old = field("increment", 1);
  const double tau = state.step;
  const double gauge = tau * weights.chi * pressure_energy(space, field("gauge"), 1, 0);
  const double psi = p_square(difference(field("pressure"), weights.chi, field("gauge")));
  if (order == 1) {
    return a_square(u) + gauge + tau * tau * psi;
  }
  return (3 * a_square(u) - a_square(u_old)) / 2 + a_square(difference(u, 1, u_old)) + gauge +
         2 * tau * tau / 9 *
             (3 * psi + p_square(phi_old) - 2 * p_square(difference(phi, 1, phi_old)));
}

template double proof_energy(const Flow<2>&, const SchemeWeights&, unsigned);
template double proof_energy(const Flow<3>&, const SchemeWeights&, unsigned);

}  // namespace efflux
