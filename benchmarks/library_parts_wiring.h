// All that the comparisons know of Setup, Space and FlowSolver.
#pragma once

#include "library_parts.h"

#include <efflux/simulation/simulation.h>

namespace efflux::benchmarks {

template <int dim>
struct Sample {
  Sample(const std::string& file, const std::vector<std::string>& overrides)
      : settings(Parameters(file, overrides), registry, file) {}

  /// Takes `count` steps. Of the last quarter, gives the fastest with the median iterations.
  Step run(const std::string& name, unsigned count) {
    std::vector<std::pair<unsigned, double>> steps;
    double builds = 0;
    solver.start();
    for (unsigned k = 1; k <= count; ++k) {
      double& building = profile[Task::preconditioner_setup] = 0;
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
  MomentumOperator<dim> next_momentum(double cells) {
    MomentumEquation<dim>& equation = solver.velocity_step.equation();
    equation.linearize(KnownFlow::at(flow.velocity(), flow.state().time), 1.5 / settings.time.step,
                       std::pow(cells * space->mean_edge(), 2));
    return equation.left_side;
  }

  Registry registry;
  Settings settings;
  Setup<dim> setup{settings, {}};
  Discretization<dim> discretization{setup, setup.make_forest(settings.mesh.refinements), 0};
  const Space<dim>* space = &discretization.space;
  State state;
  Profile profile;
  FlowSolver<dim> solver{setup, discretization.operators, state, profile};
  const Flow<dim>& flow = solver.flow;
};

}  // namespace efflux::benchmarks
