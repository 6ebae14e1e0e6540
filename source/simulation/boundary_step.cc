#include <efflux/simulation/boundary_step.h>

#include <efflux/base/text.h>
#include <efflux/flow/motion/free_surface.h>
#include <efflux/problem/fields.h>

namespace efflux {
namespace {

// Of the cells, in one part of a step.
constexpr double aimed_strain = 0.15;
constexpr double most_strain = 0.4;

/// Why the mesh can go no further; empty if it can.
template <int dim>
std::string obstacle(const Flow<dim>& flow, const BoundaryMotion<dim>& motion) {
  if (const auto place = motion.failing_cell()) {
    return "the mesh is about to tangle near " + point_text(*place) +
           ", where a cell folds or a layer of fluid vanishes";
  }
  const auto place = flow.surface() != nullptr ? flow.surface()->near_contact() : std::nullopt;
  return place ? "the free surface is about to touch itself or a wall near " + point_text(*place)
               : "";
}

}  // namespace

template <int dim>
void step_with_boundaries(Flow<dim>& flow, MeshMotion<dim>& motion, double step, double time,
                          const std::function<void(double, double)>& advance,
                          const std::function<void()>& refresh) {
  State& state = flow.state();
  double& longest_part = state.totals.number("surface/longest_part");
  std::size_t& extra_parts = state.totals.count("surface/extra_parts");
  const State first = state;
  const auto go_back_to = [&](const State& earlier) {
    state.restore(earlier);
    refresh();
  };
  const auto stop = [&](const std::string& cause) {
    const double reached = state.time;
    go_back_to(first);
    throw MeshFailure("at t = " + to_text(reached) + ", " + cause +
                      ". The run stops with a checkpoint at t = " + to_text(first.time));
  };

  std::optional<State> between;
  while (state.time < time) {
    const double rest = between ? time - state.time : step;
    const double count = longest_part > 0 ? std::max(std::ceil(rest / longest_part), 1.0) : 1;
    const double part = rest / count;
    std::string failure;
    try {
      advance(part, count == 1 ? time : state.time + part);
    } catch (const Tangle& error) {
      failure = error.what();
    } catch (const SolveError& error) {
      if (flow.surface() == nullptr || part < step / 16) {
        go_back_to(first);
        throw;
      }
      failure = error.what();
    }
    const double strain = flow.surface() != nullptr ? flow.surface()->last_strain() : 0;
    if (!failure.empty() || !(strain < most_strain)) {
      if (flow.surface() == nullptr || part < 1e-6 * step) {
        stop(failure.empty() ? "the free surface is about to break near " +
                                   point_text(flow.surface()->fastest_place()) +
                                   ", where it moves faster than any step can follow"
                             : failure);
      }
      go_back_to(between ? *between : first);
      longest_part = part / 4;
      continue;
    }
    if (const std::string cause = obstacle(flow, static_cast<const BoundaryMotion<dim>&>(motion));
        !cause.empty()) {
      stop(cause);
    }
    longest_part =
        part * std::min(aimed_strain / std::max(strain, 1e-12), part < step ? 2.0001 : 1e6);
    if (count > 1) {
      ++extra_parts;
      between = state;
    }
  }
  state.step = step;
  state.step_number = first.step_number + 1;
}

template void step_with_boundaries(Flow<2>&, MeshMotion<2>&, double, double,
                                   const std::function<void(double, double)>&,
                                   const std::function<void()>&);
template void step_with_boundaries(Flow<3>&, MeshMotion<3>&, double, double,
                                   const std::function<void(double, double)>&,
                                   const std::function<void()>&);

}  // namespace efflux
