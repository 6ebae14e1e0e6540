#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/steady/flow_scales.h>

namespace efflux {

template <int dim>
FlowScales::FlowScales(const SteadyEquations<dim>& equations, const FlowVector& x) {
  const Space<dim>& space = equations.space;
  const MomentumWeights& weights = equations.velocity_block().weights;
  const double length = space.sizes.domain_length;
  const Nodes& nodes = space.velocity_nodes;
  const Vector* const swirl = equations.fluid().has_swirl ? &x.scalars.front() : nullptr;
  double top_square = 0;
  for (unsigned node = 0; node < space.velocity_nodes.n_local; ++node) {
    const double round_axis = swirl != nullptr ? (*swirl)[node] : 0;
    top_square = std::max(top_square,
                          vector_at<dim>(x.velocity, node).norm_square() + round_axis * round_axis);
  }
  top_speed = std::sqrt(ranks::max(top_square));
  passage_width = std::min(space.sizes.gap, space.sizes.domain_width);
  reynolds_number = weights.convection ? top_speed * passage_width / weights.viscosity : 0;
  crossing_rate = weights.convection ? equations.inertia * top_speed / passage_width : 0;
  viscous_rate = weights.viscosity / (length * length);

  // Root mean squares. Either may vanish, so each has a floor from the other.
  const double root_of_velocities = std::sqrt(space.velocity_nodes.n_global);
  const double root_of_pressures = std::sqrt(space.pressure_nodes.n_global);
  const double spread = space.pressure_nodes.mean_and_spread(x.pressure).second / root_of_pressures;
  const double viscous_speed =
      spread * std::pow(passage_width, 2) / (12 * weights.viscosity * length);
  const double driven_speed =
      weights.convection ? std::min(viscous_speed, std::sqrt(spread)) : viscous_speed;
  const double norm = std::hypot(nodes.norm(x.velocity), swirl != nullptr ? nodes.norm(*swirl) : 0);
  const double speed =
      std::max({norm / root_of_velocities, 1e-5 * driven_speed, equations.least_speed});
  velocity_norm = speed * root_of_velocities;
  const double range = std::max(spread, largest_magnitude(x.outlets));
  const double impedance = weights.viscosity / space.resolution() +
                           (weights.convection ? equations.inertia * speed : 0) +
                           (speed > 0 ? range / speed : 0);
  pressure_weight = root_of_velocities / root_of_pressures / impedance;

  // A level such as 300 K counts only for its rounding, as does the first guess of one that dies.
  for (const CarriedScalar<dim>& each : equations.transport.scalars) {
    const auto [mean, variation] = nodes.mean_and_spread(x.scalars[each.index]);
    const double level = std::max(std::abs(mean), each.bounds().magnitude());
    scalar_norms.push_back(each.scalar.is_swirl
                               ? velocity_norm
                               : std::max(variation, 1e-4 * level * root_of_velocities));
  }
  scalars_share_of_shift = std::clamp(equations.least_diffusivity() / weights.viscosity, 1e-8, 1.0);
}

FlowScales FlowScales::with_larger_norms(const FlowScales& other) const {
  FlowScales larger = *this;
  larger.velocity_norm = std::max(velocity_norm, other.velocity_norm);
  for (std::size_t k = 0; k < scalar_norms.size(); ++k) {
    larger.scalar_norms[k] = std::max(scalar_norms[k], other.scalar_norms[k]);
  }
  return larger;
}

FlowLayout::Weights FlowScales::weights() const {
  FlowLayout::Weights result{pressure_weight, {}};
  for (const double norm : scalar_norms) {
    result.scalars.push_back((velocity_norm > 0 ? velocity_norm : 1) / (norm > 0 ? norm : 1));
  }
  return result;
}

std::string FlowScales::reynolds_basis() const {
  return "on the top speed " + to_text(top_speed, 3) + " and the width " +
         to_text(passage_width, 3);
}

template FlowScales::FlowScales(const SteadyEquations<2>&, const FlowVector&);
template FlowScales::FlowScales(const SteadyEquations<3>&, const FlowVector&);

}  // namespace efflux
