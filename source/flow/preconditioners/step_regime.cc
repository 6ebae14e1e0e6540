#include <efflux/flow/preconditioners/step_regime.h>

namespace efflux {

template <int dim>
double diffusion_number(const MomentumOperator<dim>& momentum) {
  const Space<dim>& space = momentum.space;
  double sum = 0;
  for (const Batch<dim>& batch : space.batches) {
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      const double volume = std::pow(batch.width()[lane], dim);
      sum += volume * std::pow(batch.thickness()[lane] / volume, 2.0 / (dim - 1));
    }
  }
  const ReferenceCell<dim>& reference = space.reference;
  const double inverse_width_square = ranks::sum(sum) * std::pow(reference.subdivisions(), dim) /
                                      (reference.kind.per_cube() * space.sizes.mesh_volume);
  return momentum.weights.viscosity / momentum.weights.mass * inverse_width_square;
}

template <int dim>
bool is_short_step(const MomentumOperator<dim>& momentum) {
  Simd steepest{};
  for (const Batch<dim>& batch : momentum.space.batches) {
    steepest = lane_wise_max(steepest, batch.thickness() > 0 ? 1 / batch.thickness() : Simd{});
  }
  const MomentumWeights& weights = momentum.weights;
  return weights.grad_div == 0 &&
         weights.viscosity * std::pow(ranks::max(lane_max(steepest)), 2) < weights.mass &&
         momentum.fastest_crossing() < 1.5 * weights.mass;
}

template <int dim>
double condition_number(const MomentumOperator<dim>& momentum) {
  const MomentumWeights& weights = momentum.weights;
  const double h =
      momentum.space.sizes.shortest_edge / std::pow(momentum.space.reference.subdivisions(), 2);
  return weights.mass > 0
             ? 10 + 200 * (weights.grad_div + weights.viscosity) / (weights.mass * h * h)
             : 1;
}

template double diffusion_number(const MomentumOperator<2>&);
template double diffusion_number(const MomentumOperator<3>&);
template bool is_short_step(const MomentumOperator<2>&);
template bool is_short_step(const MomentumOperator<3>&);
template double condition_number(const MomentumOperator<2>&);
template double condition_number(const MomentumOperator<3>&);

}  // namespace efflux
