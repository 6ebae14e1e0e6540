#include <efflux/transport/cellwise_step_inverse.h>

#include <efflux/discretization/elements/quadratic_cell.h>
#include <efflux/discretization/node_shares.h>

namespace efflux {

CellwiseStepInverse::CellwiseStepInverse(const StepOperator<3>& step)
    : step_(step), on_move_(step.space.follow([this] {
        inverse_volumes_ = inverse_node_volumes(
            step_.space, Basis::velocity, {lines_.row_masses.begin(), lines_.row_masses.end()});
      })) {}

[[gnu::noinline]] void CellwiseStepInverse::add_batch(const Batch<3>& batch,
                                                      Vector& solution) const {
  constexpr unsigned centre = QuadraticCell<3>::capacity / 2;
  constexpr double wind_share = 0.65;  // the product of the axes overshoots with all of it
  const std::size_t point = batch.first_point() + centre;
  prefetch(&step_.at_points[point] + 2 * batch.n_points());
  const Simd inverse_mass =
      1 / (step_.mass + (step_.reactions.empty() ? Simd{} : step_.reactions[point]));
  const Simd diffusivity =
      step_.diffusivities.empty() ? step_.diffusivity + Simd{} : step_.diffusivities[point];
  const auto& at_centre = step_.at_points[point];
  // The delay's share of the mass term works against the wind.
  const auto inverse = [&](unsigned e, const Simd& factor) __attribute__((always_inline)) {
    const Simd* const row = batch.map(centre).inverse[e];
    const Simd wind = at_centre.wind(e);
    const Simd diffusion = diffusivity * (row[0] * row[0] + row[1] * row[1] + row[2] * row[2]) +
                           at_centre.delay() * wind * wind;
    return lines_.inverse<Simd>(inverse_mass * diffusion,
                                wind_share * wind * (inverse_mass - at_centre.delay()), factor);
  };

  CellField<3, 1, Basis::velocity, QuadraticCell<3>> field(batch);
  const auto share = [&]() __attribute__((always_inline)) {
    for (unsigned i = 0; i < QuadraticCell<3>::capacity; ++i) {
      field.value[0][i] *= lines_.row_masses[i];
    }
  };
  field.read(batch, shared_);
  share();
  sweep_lines<0>(inverse(0, inverse_mass * batch.volume()), field.value[0]);
  sweep_lines<1>(inverse(1, 1 + Simd{}), field.value[0]);
  sweep_lines<2>(inverse(2, 1 + Simd{}), field.value[0]);
  share();
  field.add_to(batch, solution);
}

void CellwiseStepInverse::apply(const Vector& right_side, Vector& solution) {
  const Nodes& nodes = step_.space.velocity_nodes;
  shared_ = right_side;
  nodes.fill_links(shared_);
  multiply(shared_, inverse_volumes_);
  set_zero(solution, shared_.size());
  for (const Batch<3>& batch : step_.space.batches) {
    add_batch(batch, solution);
  }
  multiply(solution, inverse_volumes_);
  nodes.assemble(solution);
}

}  // namespace efflux
