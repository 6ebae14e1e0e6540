#include <efflux/steady/imbalance.h>

#include <random>

namespace efflux {
namespace {

FlowVector with_random_signs(const FlowLayout& layout, const FlowVector& x) {
  Vector packed = layout.pack(x, layout.unit_weights());
  std::minstd_rand engine;
  for (double& entry : packed) {
    entry = engine() < std::minstd_rand::max() / 2 ? entry : -entry;
  }
  return layout.unpack(packed, layout.unit_weights());
}

double ratio_or_nothing(double part, double whole) {
  return part == 0 ? 0 : part / whole;
}

}  // namespace

template <int dim>
Imbalance::Imbalance(SteadyEquations<dim>& equations, const FreeTranslations<dim>& translations,
                     const FlowVector& x, FlowVector residual, const FlowScales& sizes) {
  const Space<dim>& space = equations.space;
  const Nodes& nodes = space.velocity_nodes;
  const double net = translations.remove_net_force(residual.velocity);
  const double size = nodes.norm(residual.velocity);

  // With random signs the terms do not cancel, and neither do their rounding errors.
  const FlowVector gross = equations.apply_derivative(with_random_signs(equations.layout, x));
  const double rounding = 1e-14 * (nodes.norm(gross.velocity) + net);
  is_rounding = size <= rounding;
  divergence =
      ratio_or_nothing(space.pressure_nodes.norm(residual.pressure) * nodes.norm(x.velocity),
                       space.pressure_nodes.norm(gross.pressure) * sizes.velocity_norm);
  for (const unsigned k : equations.unknowns.scalars) {
    const double norm = nodes.norm(x.scalars[k]);
    const double growth = norm > 0 ? std::max(sizes.scalar_norms[k] / norm, 1.0) : 1;
    scalars = std::max(scalars, ratio_or_nothing(nodes.norm(residual.scalars[k]),
                                                 growth * nodes.norm(gross.scalars[k])));
  }
  is_rounding &= scalars <= 1e-14;
  if (!equations.unknowns.has_flow) {
    forces = net_force = 0;
    return;
  }

  // The level of the pressure drives nothing.
  const double level = space.pressure_nodes.mean_and_spread(x.pressure).first;
  FlowVector rest{space.zero_velocity(), Vector(x.pressure.size(), level), x.outlets, x.scalars};
  equations.impose(rest);
  const double at_rest = std::max(nodes.norm(equations.residual(rest).velocity), 1e6 * rounding);
  forces = ratio_or_nothing(size, at_rest);
  net_force = net > rounding ? net / at_rest : 0;
}

template Imbalance::Imbalance(SteadyEquations<2>&, const FreeTranslations<2>&, const FlowVector&,
                              FlowVector, const FlowScales&);
template Imbalance::Imbalance(SteadyEquations<3>&, const FreeTranslations<3>&, const FlowVector&,
                              FlowVector, const FlowScales&);

}  // namespace efflux
