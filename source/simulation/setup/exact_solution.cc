#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/mesh/cell_kind.h>
#include <efflux/problem/exact_force.h>
#include <efflux/simulation/registry.h>
#include <efflux/simulation/setup/exact_solution.h>

namespace efflux {
namespace {

template <int dim>
typename ExactForce<dim>::Scales finest_scales(const Settings& settings, const CoarseMesh& mesh) {
  const CellKind kind = kind_of(mesh);
  double diagonal = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const auto corner = [&](unsigned v) { return to_point<dim>(mesh.chart(cell, kind.vertex(v))); };
    diagonal = std::max(diagonal, corner(0).distance(corner(kind.n_vertices() - 1)));
  }
  typename ExactForce<dim>::Scales scales{diagonal, settings.problem.is_steady ? 0 : HUGE_VAL,
                                          settings.time.end};
  for (const Resolution& run : settings.resolutions) {
    scales.cell_size = std::min(scales.cell_size, diagonal / std::pow(2, run.refinements));
    scales.time_step = std::min(scales.time_step, run.step);
  }
  return scales;
}

bool has_exact_traction(const Settings& settings) {
  return std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     [](const BoundarySettings& side) {
                       return side.type == "traction" && !side.section.is_set("Value");
                     });
}

std::string in_percent(double share) {
  return to_text(100 * share, share < 0.1 ? 2 : 3) + " %";
}

}  // namespace

template <int dim>
void fit_force_to_exact_solution(const Settings& settings, Problem<dim>& problem) {
  const ProblemSettings& given = settings.problem;
  const bool has_other_terms =
      !settings.registry.terms.empty() || !settings.registry.physics.empty();
  if (given.derives_force() && has_other_terms) {
    given.section.fail("Body force",
                       "exact would leave out the terms that this program adds to the equations; "
                       "give formulas");
  }
  const ExactForce<dim> needed(problem, finest_scales<dim>(settings, problem.mesh));
  // A run that starts elsewhere may only tend to the solution, and its force to the right one.
  const bool holds_throughout = problem.starts_from_exact() || given.is_steady;
  const double tolerance = holds_throughout ? 1e-6 : 1e-2;
  const auto misfit = needed.misfit(problem.body_force, !holds_throughout);
  forget_misses(given.tables);

  const std::string consequence = ", so the errors will not go to 0";
  if (misfit.divergence > tolerance) {
    log::warning(given.section.where("Exact velocity") + ": its divergence is " +
                 in_percent(misfit.divergence) + " of its gradient" + consequence +
                 ". Give a velocity that conserves mass.");
  }
  if (given.derives_force()) {
    problem.body_force = needed;
    return;
  }
  if (has_other_terms || misfit.force <= tolerance) {
    return;
  }
  const bool lacks_pressure =
      !given.exact_velocity.empty() && !given.section.is_set("Exact pressure");
  if (lacks_pressure && misfit.curl <= tolerance) {
    // The velocity's errors are still right, unless the boundary takes that pressure.
    (settings.is_study() || has_exact_traction(settings) ? log::warning : log::note)(
        given.section.where("Exact pressure") +
        ": the exact velocity needs a pressure, but errors and tractions take it as 0. Give it, "
        "or set Problem/Body force = exact.");
  } else {
    log::warning(given.section.where("Body force") + ": with " +
                 (problem.body_force ? "this" : "no") +
                 " force, the exact solution misses the momentum equation by " +
                 in_percent(misfit.force) + " of its terms" + consequence +
                 ". Set Problem/Body force = exact, or correct the formulas.");
  }
}

template void fit_force_to_exact_solution(const Settings&, Problem<2>&);
template void fit_force_to_exact_solution(const Settings&, Problem<3>&);

}  // namespace efflux
