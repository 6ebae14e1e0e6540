#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/schemes/integrators/traction_lifting.h>

namespace efflux {

template <int dim>
TractionLifting<dim>::TractionLifting(const IntegratorContext<dim>& context,
                                      bool increment_is_given)
    : context_(context),
      increment_is_given_(increment_is_given),
      lifts_tractions_(context.flow.state().totals.flag("lifts_tractions")) {}

/// Lifting treats g . n as a pressure, which holds when inertia outweighs viscosity.
template <int dim>
void TractionLifting<dim>::decide() {
  constexpr double threshold = 10;
  const std::string& choice = context_.settings.lifting;
  if (choice != "auto" || !increment_is_given_) {
    lifts_tractions_ = choice == "on";
    return;
  }
  const SharedOperators<dim>& operators = context_.operators;
  const double traction = operators.natural.largest_traction(context_.end_time);
  const double reynolds =
      std::sqrt(traction) * operators.space.sizes.domain_width / operators.problem.fluid.viscosity;
  const bool lifts = reynolds >= threshold;
  if (traction > 0) {
    log::note(std::string("whole tractions are ") + (lifts ? "" : "not ") +
              "lifted: sqrt(max |g|) * width / viscosity is " + to_text(reynolds, 3) +
              (lifts ? ", at least " : ", below ") + to_text(threshold) +
              ". Scheme/Traction lifting = on or off fixes the choice.");
  }
  lifts_tractions_ = lifts;
}

template <int dim>
bool TractionLifting<dim>::is_lifted(const BoundaryCondition<dim>& condition) const {
  return increment_is_given_ && condition.traction && !condition.lumped &&
         context_.settings.lifting != "off" &&
         (condition.type == BoundaryType::pressure || lifts_tractions_);
}

template <int dim>
Vector TractionLifting<dim>::lifted_load(double time) const {
  return context_.operators.natural.normal_load(
      time, [this](const BoundaryCondition<dim>& side) { return is_lifted(side); });
}

template <int dim>
std::size_t TractionLifting<dim>::find_lifted_patches() {
  const Boundaries<dim>& boundaries = context_.operators.space.boundaries;
  std::size_t code = 1;
  bool lifts_any = false;
  bool leaves_any = false;
  for (unsigned patch = 0; patch < boundaries.size(); ++patch) {
    code = (2 * code + (is_lifted(boundaries[patch]) ? 1 : 0)) % 1000000007;
    lifts_any |= is_lifted(boundaries[patch]);
    leaves_any |= has_whole_traction(boundaries[patch]) && !is_lifted(boundaries[patch]);
  }
  lifted_ = !lifts_any ? Lifted::none : leaves_any ? Lifted::pressures_only : Lifted::all;
  return code;
}

template <int dim>
void TractionLifting<dim>::restart() {
  patches_of_load_ = find_lifted_patches();
  load_[0] = lifted_load(context_.flow.state().time);
}

template <int dim>
void TractionLifting<dim>::resume() {
  if (patches_of_load_ != find_lifted_patches()) {
    restart();
    return;
  }
  // On a new mesh, interpolation has spread it into the cells.
  Vector on_boundary = context_.flow.space.zero_pressure();
  for (const unsigned node : context_.operators.natural.nodes()) {
    on_boundary[node] = load_[0][node];
  }
  context_.flow.space.pressure_nodes.fill_links(on_boundary);
  load_[0] = std::move(on_boundary);
}

template <int dim>
void TractionLifting<dim>::lift(double time, Vector& increment) {
  if (lifted_ != Lifted::none) {
    next_load_ = lifted_load(time);
    combine(increment, 1, next_load_, -1, load_[0]);
  } else {
    set_zero(increment, context_.operators.space.pressure_nodes.n_local);
  }
}

template class TractionLifting<2>;
template class TractionLifting<3>;

}  // namespace efflux
