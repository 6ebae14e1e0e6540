#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/schemes/integrators/pressure_correction.h>
#include <efflux/schemes/integrators/steady_search.h>
#include <efflux/simulation/flow_solver.h>
#include <efflux/simulation/parts.h>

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
ExtraTerms<dim> make_terms(const Setup<dim>& setup, const Space<dim>& space) {
  const Settings& settings = setup.settings;
  const FieldReader<dim> fields = settings.problem.fields<dim>();
  ExtraTerms<dim> terms;
  for (const auto& make : settings.registry.parts->terms) {
    terms.push_back(make(TermContext<dim>{space, setup.problem, fields}, settings.parameters));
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
std::unique_ptr<Integrator<dim>> make_integrator(const Settings& settings,
                                                 const IntegratorContext<dim>& context) {
  if (settings.problem.is_steady) {
    return std::make_unique<SteadySearch<dim>>(context);
  }
  const SchemeSettings& scheme = settings.scheme;
  const auto& integrators = settings.registry.parts->integrators;
  if (const auto own = integrators.find(scheme.name); own != integrators.end()) {
    return own->second(context, settings.parameters);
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
FlowSolver<dim>::FlowSolver(const Setup<dim>& setup, SharedOperators<dim>& operators)
    : flow(operators, profile),
      velocity_step(operators, flow, setup.settings.scheme, make_terms(setup, operators.space),
                    profile),
      integrator(make_integrator<dim>(
          setup.settings, {operators, flow, velocity_step, setup.settings.scheme, profile,
                           setup.settings.time.end})),
      setup_(setup) {
  if (!operators.outlets.empty() && !integrator->knows_outlets()) {
    setup.settings.scheme.section.fail("Name", "this scheme has no boundary of Type windkessel");
  }
}

template <int dim>
void FlowSolver<dim>::advance(double step, double time) {
  for (const auto& model : setup_.boundary_models) {
    model->before_step(flow, time);
  }
  flow.iterations = {};
  try {
    integrator->advance(step, time);
  } catch (const SolveError& error) {
    // The safeguard must not end a run that could go on without it, and warn of what it loses.
    if (!velocity_step.was_coupled() || std::exchange(flow.state().splitting_tolerance, 0) == 0) {
      throw;
    }
    log::note(std::string(error.what()) + "; going on with Scheme/Splitting tolerance = 0.");
    integrator->advance(step, time);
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
  state.coupled_steps = std::min<std::size_t>(state.coupled_steps, 1);
}

template <int dim>
void FlowSolver<dim>::evaluate_data(double time) const {
  Vector unused = flow.space.zero_velocity();
  flow.space.constraints.impose(unused, time);
  flow.natural_boundary.add_traction(time, unused);
  flow.body_force.add_load(time, unused);
  for (const auto& model : setup_.boundary_models) {
    if (model->condition.windkessel) {
      model->datum({}, time);
    }
  }
}

template class FlowSolver<2>;
template class FlowSolver<3>;

}  // namespace efflux
