#include <efflux/base/ranks.h>
#include <efflux/schemes/energy.h>

namespace efflux {
namespace {

/// mass |p|^2 + stiffness |grad p|^2
template <int dim>
double pressure_energy(const Space<dim>& space, const Vector& p, double mass, double stiffness) {
  Simd sum{};
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, 1, 1> field(batch, p);
    field.differentiate();
    for (unsigned q = 0; q < n_points<dim>; ++q) {
      sum += mass * batch.weight(q) * field.norm_square(q);
      for (const Simd& slope : field.gradient(batch.map(q), 0, q)) {
        sum += stiffness * batch.weight(q) * slope * slope;
      }
    }
  }
  return ranks::sum(lane_sum(sum));
}

Vector difference(const Vector& a, double factor, const Vector& b) {
  Vector result;
  combine(result, 1, a, -factor, b);
  return result;
}

}  // namespace

template <int dim>
double proof_energy(const Space<dim>& space, const Stepper<dim>& flow, unsigned order) {
  const auto a_square = [&](const Vector& u) {
    Vector unused;
    const auto measures = Forms<dim>::divergence(space, u, unused);
    return measures.norm_square + flow.grad_div * measures.divergence_square;
  };
  const auto p_square = [&](const Vector& psi) {
    return pressure_energy(space, psi, flow.increment_mass, 1);
  };
  const State& state = flow.state();
  const auto& [u, u_old] = state.velocity;
  const auto& [phi, phi_old] = state.increment;
  const double tau = state.step;
  const double gauge = tau * flow.chi * pressure_energy(space, state.gauge, 1, 0);
  const double psi = p_square(difference(state.pressure, flow.chi, state.gauge));
  if (order == 1) {
    return a_square(u) + gauge + tau * tau * psi;
  }
  return (3 * a_square(u) - a_square(u_old)) / 2 + a_square(difference(u, 1, u_old)) + gauge +
         2 * tau * tau / 9 *
             (3 * psi + p_square(phi_old) - 2 * p_square(difference(phi, 1, phi_old)));
}

template double proof_energy(const Space<2>&, const Stepper<2>&, unsigned);
template double proof_energy(const Space<3>&, const Stepper<3>&, unsigned);

}  // namespace efflux
