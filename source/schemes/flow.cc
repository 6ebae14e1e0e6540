#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/schemes/flow.h>
#include <efflux/schemes/shared_operators.h>

namespace efflux {

template <int dim>
Flow<dim>::Flow(SharedOperators<dim>& operators, Profile& profile)
    : space(operators.space),
      closed_regions(operators.closed),
      natural_boundary(operators.natural),
      operators_(operators),
      profile_(profile),
      velocity_(field("velocity", Basis::velocity, dim, 2)),
      reported_(&field("pressure", Basis::pressure, 1, 1)),
      felt_(reported_) {}

template <int dim>
Levels& Flow<dim>::field(const std::string& name, Basis basis, unsigned components,
                         unsigned n_levels) {
  State::Field& found =
      state_.fields.try_emplace(name, State::Field{basis, components, {}}).first->second;
  assert(found.basis == basis && found.components == components);
  assert(name.find(' ') == std::string::npos && (components == 1 || components == dim));
  found.levels.resize(std::max<std::size_t>(found.levels.size(), n_levels),
                      Vector(std::size_t{components} * space.mesh.nodes(basis).n_local));
  return found.levels;
}

template <int dim>
void Flow<dim>::choose_pressures(const Levels& reported, const Levels& felt) {
  reported_ = &reported;
  felt_ = &felt;
}

template <int dim>
void Flow<dim>::examine(const Vector& u, double step) {
  const Timed timed(profile_["divergence"]);
  examined_ = Forms<dim>::divergence(space, u, divergence_);
  std::tie(pressure_level_, pressure_spread_) =
      space.pressure_nodes.mean_and_spread(state_.fields.at("pressure").levels.front());
  if (!std::isfinite(examined_.norm_square + pressure_spread_)) {
    throw SolveError("the velocity or the pressure is not finite");
  }
  // No flow that means anything crosses this many cells in a step.
  const double absurd = operators_.problem.fluid.convection ? 1e5 : 1e8;
  if (const double cfl = step * examined_.cells_per_time; cfl > absurd) {
    throw SolveError("the velocity has diverged: the CFL number is " + to_text(cfl, 2));
  }
  // No pressure can undo a net flux through the walls.
  closed_regions.remove_totals(divergence_);
}

template <int dim>
void Flow<dim>::finish_step(double step, double time) {
  state_.step = step;
  state_.time = time;
  ++state_.step_number;
  is_computed_ = true;
  accept_examined();
}

template <int dim>
void Flow<dim>::refresh() {
  examine(velocity(), 0);
  is_computed_ = false;
  accept_examined();
}

template <int dim>
void Flow<dim>::accept_examined() {
  const Timed timed(profile_["divergence"]);
  assert(std::all_of(state_.fields.begin(), state_.fields.end(), [this](const auto& entry) {
    return space.mesh.nodes(entry.second.basis).is_complete(entry.second.levels.front());
  }));
  measures_ = examined_;
  // A trickle through a vent matters little beside a thousand times the flow within.
  const double inner_speed = std::sqrt(measures_.norm_square / space.sizes.volume);
  mass_flows_ = operators_.mass_balance(velocity(), std::max(noise_speed(), 1e-3 * inner_speed));
}

template <int dim>
double Flow<dim>::noise_speed() const {
  const double uncertainty = std::clamp(1e3 * operators_.solver_settings.tolerance, 1e-5, 1e-2);
  const double error = uncertainty * pressure_spread_ / std::sqrt(space.n_pressure_unknowns()) +
                       1e-11 * std::abs(pressure_level_);
  const double resistance =
      1 / state_.step + 12 * operators_.problem.fluid.viscosity / std::pow(space.sizes.gap, 2);
  return error / (resistance * space.sizes.domain_length);
}

template <int dim>
double Flow<dim>::splitting_error() const {
  Vector potential = space.zero_pressure();
  operators_.elliptic_solver(0).solve(divergence_, potential);
  return std::sqrt(std::abs(space.pressure_nodes.dot(potential, divergence_)));
}

template class Flow<2>;
template class Flow<3>;

}  // namespace efflux
