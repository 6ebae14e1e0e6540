// All that the comparisons know of Setup, Space and FlowSolver.
#pragma once

#include "library_parts.h"

#include <efflux/simulation/flow_solver.h>

namespace efflux::benchmarks {

template <int dim>
struct Sample {
  Sample(const std::string& file, const std::vector<std::string>& overrides)
      : settings(Parameters(file, overrides), registry, file) {}

  /// Takes `count` steps. Of the last quarter, gives the fastest with the median iterations.
  Step run(const std::string& name, unsigned count) {
    std::vector<std::pair<unsigned, double>> steps;
    double builds = 0;
    solver.integrator->start();
    for (unsigned k = 1; k <= count; ++k) {
      double& building = solver.profile["preconditioner_setup"] = 0;
      const Stopwatch watch;
      solver.advance(settings.time.step, k * settings.time.step);
      if (4 * k > 3 * count) {
        steps.emplace_back(flow.iterations.velocity, ranks::max(watch.seconds()));
        builds += building > 1e-3;  // the solver times its builds, but does not count them
      }
    }
    std::sort(steps.begin(), steps.end());
    const unsigned median = steps[steps.size() / 2].first;
    const auto best = std::lower_bound(steps.begin(), steps.end(), std::pair(median, 0.0));
    const InverseKind mass = mass_inverse(settings.solver, space->pressure_nodes, dim);
    return {name, best->second, median, builds / steps.size(),
            mass == InverseKind::direct ? 2U : 1U};
  }

  /// Of the next step, with a grad-div term whose length is so many mean cell widths.
  MomentumOperator<dim> next_momentum(double cells) const {
    const Fluid& fluid = setup.problem.fluid;
    const DivergencePenalty& penalty = flow.state().penalty;
    const double mass = 1.5 / settings.time.step;
    MomentumOperator<dim> momentum(*space);
    momentum.weights = {mass,
                        fluid.viscosity,
                        fluid.form == ViscousForm::traction ? fluid.viscosity : 0,
                        mass * std::pow(cells * space->mean_edge(), 2),
                        fluid.convection,
                        penalty.weight > 0};
    momentum.set_wind(flow.velocity());
    if (momentum.weights.penalty) {
      momentum.set_penalty(penalty, flow.velocity());
    }
    return momentum;
  }

  Registry registry;
  Settings settings;
  Setup<dim> setup{settings, {}};
  std::unique_ptr<Space<dim>> space = setup.make_space(settings.mesh.refinements);
  SharedOperators<dim> operators{setup.problem, *space, settings.solver};
  FlowSolver<dim> solver{setup, operators};
  const Flow<dim>& flow = solver.flow;
};

}  // namespace efflux::benchmarks
