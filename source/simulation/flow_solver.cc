#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/flow/motion/free_surface.h>
#include <efflux/flow/solution_view.h>
#include <efflux/flow/terms/formula_forces.h>
#include <efflux/schemes/integrators/added_integrator.h>
#include <efflux/schemes/integrators/frozen_flow.h>
#include <efflux/schemes/integrators/pressure_correction.h>
#include <efflux/simulation/boundary_step.h>
#include <efflux/simulation/flow_solver.h>
#include <efflux/simulation/registry.h>
#include <efflux/simulation/setup/given_flow.h>
#include <efflux/steady/steady_search.h>

#include <deal.II/base/symmetric_tensor.h>

namespace efflux {
namespace {

/// See SchemeContext. It is the second eigenvalue of the integral of n n^T, suitably scaled.
template <int dim>
double enclosure(const Space<dim>& space) {
  double area = 0;
  Tensor<2, dim> spread;
  for (const BoundaryFace<dim>& face : space.faces) {
    for (const auto& point : face.points) {
      area += point.weight;
      if (space.boundaries[face.patch].is_natural()) {
        spread += point.weight * outer_product(point.normal, point.normal);
      }
    }
  }
  ranks::sum(&spread[0][0], dim * dim);
  const auto modes =
      eigenvectors(symmetrize(spread), dealii::SymmetricTensorEigenvectorMethod::jacobi);
  return dim * modes[1].first / ranks::sum(area);
}

template <int dim>
std::vector<std::unique_ptr<Physics<dim>>> make_physics(const Setup<dim>& setup, Flow<dim>& flow) {
  std::vector<std::unique_ptr<Physics<dim>>> all;
  for (const auto& makers : setup.settings.registry.physics) {
    all.push_back(makers.template in<dim>()({setup.part_context(), flow, flow.state()}));
  }
  return all;
}

template <int dim>
Terms<dim> make_terms(const Setup<dim>& setup,
                      const std::vector<std::unique_ptr<Physics<dim>>>& carried) {
  Terms<dim> terms;
  if (auto forces = std::make_unique<FormulaForces<dim>>(
          setup.problem, setup.local_forces.body_force, setup.local_forces.resistance);
      forces->is_needed()) {
    terms.push_back(std::move(forces));
  }
  for (const auto& makers : setup.settings.registry.terms) {
    terms.push_back(makers.template in<dim>()(setup.part_context()));
  }
  for (const auto& physics : carried) {
    Terms<dim> more = physics->momentum_terms();
    std::move(more.begin(), more.end(), std::back_inserter(terms));
  }
  return terms;
}

/// The paper's length of 1 is its domain's. On a far smaller one the grad-div term would lock the
/// velocity, and magnify the solver's errors in the pressure.
template <int dim>
double length_for(const SchemeSettings& scheme, const Space<dim>& space) {
  if (scheme.length_in_cells > 0) {
    return scheme.length_in_cells * space.mean_edge();
  }
  const double width = space.sizes.domain_width;
  const bool follows_domain = scheme.has_safeguards_by_default && !scheme.section.is_set("Length");
  return follows_domain && width < (1 - 1e-9) * scheme.length ? width : scheme.length;
}

template <int dim>
std::unique_ptr<Integrator<dim>> make_integrator(const Setup<dim>& setup,
                                                 const IntegratorContext<dim>& context) {
  const Settings& settings = setup.settings;
  context.flow.is_frozen = settings.problem.is_frozen;
  if (settings.problem.is_steady) {
    return std::make_unique<SteadySearch<dim>>(context);
  }
  if (settings.problem.is_frozen) {
    return std::make_unique<FrozenFlow<dim>>(context);
  }
  const SchemeSettings& scheme = settings.scheme;
  const Registry& registry = settings.registry;
  if (const auto added = registry.added_integrators.find(scheme.name);
      added != registry.added_integrators.end()) {
    return std::make_unique<AddedIntegrator<dim>>(
        context, added->second.template in<dim>()(setup.part_context()));
  }
  if (const auto own = registry.integrators.find(scheme.name); own != registry.integrators.end()) {
    return own->second.template in<dim>()(context);
  }
  const Space<dim>& space = context.operators.space;
  const auto& make_scheme = std::get<dim - 2>(settings.registry.schemes.at(scheme.name));
  return std::make_unique<PressureCorrection<dim>>(
      context,
      make_scheme({context.operators.problem.fluid, scheme.alpha, length_for(scheme, space),
                   space.sizes.shortest_natural_edge / space.reference.subdivisions(),
                   space.sizes.domain_width, enclosure(space)}));
}

}  // namespace

template <int dim>
FlowSolver<dim>::FlowSolver(const Setup<dim>& setup, SharedOperators<dim>& operators, State& state,
                            Profile& profile)
    : flow(operators, state, setup.settings.scheme, profile),
      transport(
          operators, flow,
          {setup.settings.scheme.order, setup.settings.problem.is_steady, setup.settings.time.end},
          profile),
      carried(make_physics(setup, flow)),
      velocity_step(operators, flow, setup.settings.scheme, make_terms(setup, carried), profile),
      integrator(
          make_integrator<dim>(setup, {operators, flow, velocity_step, transport,
                                       setup.settings.scheme, profile, setup.settings.time.end})),
      setup_(setup),
      motion_(operators.motion) {
  for (const auto& model : setup.boundary_models) {
    if (model->condition.lumped && !integrator->knows_outlets()) {
      setup.settings.scheme.section.fail(
          "Name", "this scheme has no boundary of Type " + model->condition.model);
    }
  }
  if (!carried.empty() && setup.settings.problem.is_steady) {
    setup.settings.problem.section.fail(
        "Steady", "the search for a steady state knows only the flow's own fields");
  }
  for (const unsigned k : velocity_step.equation().scalars()) {
    if (const Scalar& scalar = scalars_of(setup.problem)[k]; flow.is_frozen && !scalar.is_swirl) {
      setup.settings.problem.section.fail(
          "Frozen flow",
          "the flow cannot stay as it is, since a force or the viscosity depends on " +
              in_quotes(scalar.name));
    }
  }
  flow.carry_other_fields = [this](double step, double time) {
    advance_scalars(step, time);
    for (const auto& physics : carried) {
      physics->advance(step, time);
    }
  };
}

template <int dim>
void FlowSolver<dim>::start() {
  flow.safeguards.splitting_tolerance = given_splitting_tolerance();
  if (flow.surface() != nullptr) {
    flow.surface()->start();
  }
  integrator->start();
  if (flow.is_frozen) {
    check_frozen_velocity(flow, setup_.settings.problem.section.where("Frozen flow"));
  }
  transport.start();
  for (const auto& physics : carried) {
    physics->start();
  }
}

template <int dim>
void FlowSolver<dim>::refresh() {
  flow.refresh();
  integrator->resume();
  for (const auto& physics : carried) {
    physics->refresh();
  }
}

template <int dim>
void FlowSolver<dim>::apply_given_safeguards() {
  const SchemeSettings& scheme = setup_.settings.scheme;
  const Safeguards& kept = flow.safeguards;
  const PenaltySettings asked = scheme.penalty(setup_.problem.fluid.convection);
  if (!scheme.divergence_penalty.empty()) {
    kept.penalty_weight = asked.weight;
    kept.fading_reynolds = asked.fading_reynolds;
  } else if (kept.penalty_weight == 0 && asked.weight > 0) {
    log::note(
        "the checkpoint has no divergence penalty, so the run goes on without one. "
        "Scheme/Divergence penalty = auto adds it.");
  }
  const double tolerance = given_splitting_tolerance();
  if (scheme.section.is_set("Splitting tolerance")) {
    kept.splitting_tolerance = tolerance;
  } else if (kept.splitting_tolerance == 0 && tolerance > 0) {
    log::note(
        "the checkpoint has no Scheme/Splitting tolerance, so none applies unless it is set.");
  }
}

template <int dim>
void FlowSolver<dim>::update_boundary_models(double time) const {
  for (const auto& model : setup_.boundary_models) {
    model->before_step(SolutionView<dim>(flow), time);
  }
}

template <int dim>
void FlowSolver<dim>::advance(double step, double time) {
  if (!flow.space.boundaries.move() || setup_.settings.problem.is_steady) {
    advance_at_once(step, time);
    return;
  }
  step_with_boundaries<dim>(
      flow, *motion_, step, time, [this](double part, double end) { advance_at_once(part, end); },
      [this] { refresh(); });
}

template <int dim>
void FlowSolver<dim>::advance_at_once(double step, double time) {
  update_boundary_models(time);
  flow.iterations = {};
  try {
    advance_integrator(step, time);
  } catch (const SolveError& error) {
    // The safeguard must not end a run that could go on without it, and warn of what it loses.
    if (flow.space.boundaries.move() || !velocity_step.was_coupled() ||
        std::exchange(flow.safeguards.splitting_tolerance, 0) == 0) {
      throw;
    }
    log::note(std::string(error.what()) + "; going on with Scheme/Splitting tolerance = 0.");
    advance_integrator(step, time);
  }
}

template <int dim>
void FlowSolver<dim>::advance_scalars(double step, double time) {
  try {
    transport.advance(step, time);
  } catch (const SolveError& error) {
    if (retries_scalars()) {
      throw;
    }
    throw RunError("in the step to t = " + to_text(time) + ", " + error.what());
  }
}

/// An integrator changes the state only once its own solves have passed, but another physics may
/// still fail after that.
template <int dim>
void FlowSolver<dim>::advance_integrator(double step, double time) {
  const std::optional<State> before =
      carried.empty() && !retries_scalars() ? std::nullopt : std::optional(flow.state());
  try {
    integrator->advance(step, time);
  } catch (const SolveError&) {
    if (before) {
      flow.state().restore(*before);
      refresh();
    }
    throw;
  }
}

template <int dim>
void FlowSolver<dim>::start_in_parts(double step) {
  const SchemeSettings& scheme = setup_.settings.scheme;
  const bool is_ours = integrator->has_splitting_guard() || integrator->is_coupled();
  if (!is_ours || scheme.order != 2 || scheme.splitting_tolerance() == 0 ||
      setup_.problem.starts_from_exact()) {
    advance(step, step);
    return;
  }
  advance(step / 4, step / 4);
  advance(step / 4, step / 2);
  advance(step / 2, step);
  State& state = flow.state();
  state.step = step;
  state.step_number = 1;
  flow.safeguards.coupled_steps = std::min<std::size_t>(flow.safeguards.coupled_steps, 1);
}

template <int dim>
void FlowSolver<dim>::evaluate_data(double time) const {
  Vector unused = flow.space.zero_velocity();
  flow.space.constraints.impose(unused, time);
  flow.natural_boundary.add_traction(time, unused);
  flow.body_force.add_load(time, unused);
  for (const auto& model : setup_.boundary_models) {
    if (model->condition.lumped) {
      model->datum({}, time);
    }
  }
}

template class FlowSolver<2>;
template class FlowSolver<3>;

}  // namespace efflux
