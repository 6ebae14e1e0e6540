#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/forms/momentum_integrand.h>
#include <efflux/flow/terms/backflow.h>
#include <efflux/schemes/integrators/consistent_splitting.h>

namespace efflux {

template <int dim>
ConsistentSplitting<dim>::ConsistentSplitting(const IntegratorContext<dim>& given)
    : Multistep<dim>(given),
      walls_(flow.space.faces_where(gives_normal_velocity<dim>)),
      has_walls_(ranks::sum(walls_.size()) > 0) {}

/// Three levels are stable only where doc/theory/stability.md finds them so; two are stable
/// anywhere.
template <int dim>
unsigned ConsistentSplitting<dim>::viscous_levels(double step) const {
  const Space<dim>& space = flow.space;
  const double h = space.sizes.shortest_edge / space.reference.subdivisions();
  const bool is_free =
      space.flow_dimension() == 2 && fluid_.form == ViscousForm::open && !has_walls_;
  const bool is_plain = !fluid_.viscosity_law && equation_.added_terms().empty();
  return is_plain && (is_free || fluid_.viscosity * step < 0.03 * h * h) ? 3 : 2;
}

template <int dim>
bool ConsistentSplitting<dim>::exceeds_stable_cfl(double step) {
  constexpr unsigned steps_of_sudden_start = 5;
  const double limit = 1.4 / flow.space.reference.subdivisions();
  const double cfl = fluid_.convection ? step * flow.measures().cells_per_time : 0;
  if (cfl > limit && ++steps_outside_ == steps_of_sudden_start) {
    log::warning(
        "the CFL number is " + to_text(cfl, 2) + " at t = " + to_text(flow.state().time) +
        ", and the consistent scheme may be unstable above " + to_text(limit, 2) +
        (flow.safeguards.splitting_tolerance > 0 ? ", so the coupled step takes over" : "") +
        ". Set Time/CFL to " + to_text(0.9 * limit, 2) + ", or Scheme/Name = coupled.");
  }
  return cfl > limit;
}

/// (h - (w . grad) u + u div u + F, grad z), with the wind w and the forces F that the momentum
/// operator has.
template <int dim>
void ConsistentSplitting<dim>::add_acceleration(const Vector& history, Vector& load) const {
  const MomentumOperator<dim>& momentum = equation_.left_side;
  const KnownFlow known = context.velocity_step.known_flow();
  Vector lag;  // F(u) is the tensors' source plus their product with u* - u
  if (momentum.weights.has_tensors) {
    combine(lag, 1, known.velocity, -1, viscous_);
  }
  for (const Batch<dim>& batch : flow.space.batches) {
    CellField<dim, dim> acceleration(batch, history);
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      for (unsigned c = 0; c < dim; ++c) {
        acceleration.value[c][q] *= batch.weight(q);
      }
    }
    if (momentum.weights.convection) {
      CellField<dim, dim> u(batch, known.velocity);
      u.differentiate();
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        const Simd divergence =
            fluid_.convection ? batch.weight(q) * u.divergence(batch, q) : Simd{};
        for (unsigned c = 0; c < dim; ++c) {
          acceleration.value[c][q] += divergence * u.value[c][q] -
                                      along_wind(momentum.wind_in(batch)[q], u.unit_gradient[c], q);
        }
      }
    }
    if (momentum.weights.has_tensors) {
      CellField<dim, dim> difference(batch, lag);
      difference.differentiate();
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        const auto force = momentum.tensors.force(batch, q, difference);
        for (unsigned c = 0; c < dim; ++c) {
          acceleration.value[c][q] += batch.weight(q) * force[c];
        }
      }
    }
    CellField<dim, 1, Basis::pressure> test(batch);
    test.clear();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto flux = acceleration.in_cell_widths(batch.map(q), q);
      for (unsigned e = 0; e < dim; ++e) {
        test.unit_gradient[0][e][q] = flux[e];
      }
    }
    test.template test<true>();
    test.add_to(batch, load);
  }
}

/// (f + added terms + known part of Du - (u . grad) u + u div u, grad z)
/// - (beta / tau) <u_W . n, z> + nu <curl u, n x grad z>
template <int dim>
Vector ConsistentSplitting<dim>::pressure_load(const Bdf& bdf, double time) {
  const Space<dim>& space = flow.space;
  Vector load = space.zero_pressure();
  const KnownFlow known = context.velocity_step.known_flow();
  set_combination(scratch_, bdf.history, flow.velocities());
  add_acceleration(scratch_, load);
  if (const auto* const varying = equation_.varying_viscosity()) {
    varying->add_pressure_load(known, equation_.left_side, load);
  }
  Vector& given = scratch_ = viscous_;
  space.constraints.impose(given, time);
  for (const BoundaryFace<dim>* face : walls_) {
    for (const auto& point : face->points) {
      const Tensor<2, dim> gradient = point.velocity_gradient(viscous_);
      point.test_pressure(
          -bdf.leading * (point.velocity(given) * point.normal),
          viscosity_at(point, known) * (gradient - transpose(gradient)) * point.normal, load);
    }
  }
  space.pressure_nodes.assemble(load);
  add(load, 1,
      context.operators.body_force.pressure_load(time,
                                                 fluid_.convection ? &known.velocity : nullptr));
  flow.closed_regions.remove_totals(load);
  return load;
}

/// w nu (n . grad u n - div u / d) - g . n, with the backflow term and added terms as parts of g.
template <int dim>
Vector ConsistentSplitting<dim>::boundary_pressure(double time) {
  const double w = fluid_.form == ViscousForm::traction ? 2 : 1;
  const KnownFlow known = context.velocity_step.known_flow();
  return flow.natural_boundary.project([&](const auto& condition, const auto& point) {
    const Tensor<1, dim>& n = point.normal;
    const Tensor<2, dim> gradient = point.velocity_gradient(viscous_);
    double pressure = w * viscosity_at(point, known) *
                      (n * gradient * n - (trace(gradient) + point.hoop_strain(viscous_)) /
                                              flow.space.flow_dimension());
    if (condition.traction) {
      pressure -= condition.traction(point.position, time, n) * n;
    }
    for (const AddedTerm<dim>* term : equation_.added_terms()) {
      pressure -= term->normal_traction(point, viscous_);
    }
    if (fluid_.convection && condition.guards_backflow()) {
      const Tensor<1, dim> u = point.velocity(known.velocity);
      const BackflowWeights<dim> weights(condition, u, n, flow.measures().top_speed);
      pressure += n * (weights.scalar * u + weights.skew * u);
    }
    return pressure;
  });
}

template <int dim>
Vector ConsistentSplitting<dim>::solve_pressure(const Bdf& bdf, double time) {
  Outlets<dim>& outlets = flow.outlets();

  Vector pressure = boundary_pressure(time);
  const Vector load = pressure_load(bdf, time);
  context.operators.elliptic_solver(0).expect_solves_until(context.end_time);
  flow.iterations.pressure +=
      context.operators.solve_poisson(load, pressure, time, flow.pressure_spread());
  if (!outlets.empty()) {
    // What the Poisson problem leaves over at an outlet is beta / tau times its flow rate.
    Vector rates;
    combine(rates, 1 / bdf.leading, outlets.modes().tested(load), -1 / bdf.leading,
            outlets.modes().form_with(pressure));
    outlets.impose(outlets.settle(outlets.law().rest, rates, bdf.leading, pressure));
  }
  flow.closed_regions.remove_means(pressure);
  return pressure;
}

template <int dim>
Vector& ConsistentSplitting<dim>::solve(const std::vector<double>& steps, double time,
                                        Vector& pressure) {
  const Bdf bdf(steps);
  const auto split = [&](Vector& p) -> Vector* {
    flow.begin_step(bdf, time);
    context.velocity_step.linearize(bdf, time);
    {
      const Timed timed(context.profile[Task::pressure]);
      const Bdf viscous(
          flow.state().steps_with(steps[0], std::min(this->order, viscous_levels(steps[0]))));
      set_combination(viscous_, viscous.extrapolation, flow.velocities());

      p = solve_pressure(bdf, time);
    }
    context.velocity_step.load_at(p);
    Vector& velocity = context.velocity_step.solve(time);
    flow.examine(velocity, steps[0]);
    return guard_.rejects(velocity, bdf, time) ? nullptr : &velocity;
  };
  const auto coupled = [&](Vector& p) -> Vector& { return this->solve_coupled(steps, time, p); };
  const auto project_levels = [&] {
    flow.begin_step(bdf, time);
    context.velocity_step.project_levels(bdf, time);
  };
  // The tolerance alone would hold an instability just below itself.
  return guard_.solve({split, coupled, project_levels}, pressure, exceeds_stable_cfl(steps[0]));
}

template class ConsistentSplitting<2>;
template class ConsistentSplitting<3>;

}  // namespace efflux
