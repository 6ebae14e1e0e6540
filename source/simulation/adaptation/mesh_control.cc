#include <efflux/adaptivity/forecast.h>
#include <efflux/adaptivity/local_error.h>
#include <efflux/base/log.h>
#include <efflux/base/memory.h>
#include <efflux/base/text.h>
#include <efflux/discretization/forest/forest.h>
#include <efflux/simulation/adaptation/mesh_control.h>

namespace efflux {

template <int dim>
MeshControl<dim>::MeshControl(Simulation<dim>& simulation)
    : simulation_(simulation), memory_holds_(memory_limit() / (2 * unsteady_bytes_per_unknown)) {
  if (simulation.setup.problem.mesh.is_simplicial) {
    adapt_.section.fail(
        "Interval",
        "triangles and tetrahedra are not refined locally; set Mesh/Simplices = split for that");
  }
  const unsigned global = settings_.mesh.refinements;
  halved_by_input_ = halved_cells<dim>(simulation.setup.make_forest(global)->owned_keys(), global);
  simulation.cell_errors = [this] { return relative_errors(); };
}

template <int dim>
template <typename OfVelocity, typename OfScalar>
Vector MeshControl<dim>::relative(const OfVelocity& of_velocity, const OfScalar& of_scalar) const {
  const Flow<dim>& flow = simulation_.flow();
  // What the solver leaves in a uniform flow, or in fluid at rest, must not count.
  const auto& scalars = simulation_.parts().solver.transport.scalars;
  const double range =
      std::max({velocity_range(flow.space, flow.velocity()),
                flow.fluid().has_swirl ? scalars.front().bounds().range() / 2 : 0,
                1e-2 * flow.measures().top_speed, flow.noise_speed() / tolerance_ * 1e-3, 1e-300});
  Vector differences = of_velocity(flow.velocity());
  scale(differences, 1 / range);
  for (const CarriedScalar<dim>& each : scalars) {
    const double own_range =
        each.scalar.is_swirl
            ? range
            : std::max({each.bounds().range(), 1e-4 * each.bounds().magnitude(), 1e-300});
    const Vector own = of_scalar(each.values());
    for (std::size_t cell = 0; cell < own.size(); ++cell) {
      differences[cell] = std::max(own[cell] / own_range, differences[cell]);
    }
  }
  return differences;
}

template <int dim>
Vector MeshControl<dim>::relative_errors() const {
  const Space<dim>& space = simulation_.space();
  return relative([&](const Vector& u) { return local_errors(space, u); },
                  [&](const Vector& c) { return local_errors_of_scalar(space, c); });
}

template <int dim>
unsigned MeshControl<dim>::depth_of(CellKey key) const {
  unsigned depth = 0;
  for (; level_of<dim>(key) > settings_.mesh.refinements &&
         halved_by_input_.count(parent_of<dim>(key)) == 0;
       key = parent_of<dim>(key)) {
    ++depth;
  }
  return depth;
}

template <int dim>
Marks MeshControl<dim>::marks_for(const Vector& errors, const Vector& losses,
                                  double tolerance) const {
  const Space<dim>& space = simulation_.space();
  const std::vector<CellKey>& keys = space.mesh.keys;
  Vector levels(errors.size());
  for (std::size_t cell = 0; cell < keys.size(); ++cell) {
    double halvings = std::ceil(std::log2(errors[cell] / tolerance) / (space.reference.degree + 1));
    // Noise grows far less in a larger cell than a smooth flow's error does, so the loss decides.
    // It must be well within the tolerance, or the parent would soon be halved again.
    if (halvings <= 0 && std::isfinite(losses[cell])) {
      halvings = losses[cell] < tolerance / 2 ? std::min(halvings, -1.0) : 0;
    }
    levels[cell] = std::clamp<double>(depth_of(keys[cell]) + halvings, 0, adapt_.levels);
  }
  spread_downstream(space, simulation_.flow().velocity(), adapt_.interval, levels);
  Marks marks;
  for (std::size_t cell = 0; cell < keys.size(); ++cell) {
    const unsigned depth = depth_of(keys[cell]);
    if (levels[cell] < depth) {
      marks[keys[cell]] = Mark::coarsen;
    } else if (levels[cell] > depth && level_of<dim>(keys[cell]) < deepest_level<dim>) {
      marks[keys[cell]] = Mark::refine;
    }
  }
  return marks;
}

template <int dim>
Marks MeshControl<dim>::choose_marks() {
  const LocalMesh<dim>& mesh = simulation_.space().mesh;
  const bool is_given = adapt_.max_unknowns > 0 && adapt_.max_unknowns <= memory_holds_;
  const double limit = std::max(is_given ? adapt_.max_unknowns : memory_holds_, n_unknowns(mesh));
  const Vector errors = relative_errors();
  const Vector losses = relative([&](const Vector& u) { return coarsening_losses(mesh, u); },
                                 [&](const Vector& c) { return coarsening_losses(mesh, c, 1); });
  const double largest = ranks::max(largest_magnitude(errors));
  largest_error_ = std::max(largest_error_, simulation_.state.time > 0 ? largest : 0);
  for (unsigned doublings = 0; doublings < 40; ++doublings) {
    Marks marks = marks_for(errors, losses, std::ldexp(tolerance_, doublings));
    if (stays_within(limit, mesh, marks)) {
      return marks;
    }
    if (!std::exchange(has_warned_, true)) {
      log::warning("the run missed Adapt/Tolerance from t = " + to_text(simulation_.state.time) +
                   " on, because the mesh would " +
                   (is_given ? "have more than Adapt/Max unknowns" : "not fit in the memory") +
                   ". It refines only the cells with the largest errors.");
    }
  }
  return {};
}

template <int dim>
bool MeshControl<dim>::is_worth_a_new_mesh(const Marks& marks) const {
  std::map<CellKey, unsigned> coarsened_children;
  double n_refined = 0;
  double n_coarsened = 0;
  for (const auto& [key, mark] : marks) {
    if (mark == Mark::refine) {
      ++n_refined;
    } else if (++coarsened_children[parent_of<dim>(key)] == 1U << dim) {
      n_coarsened += 1U << dim;
    }
  }
  return ranks::sum(n_refined) > 0 ||
         ranks::sum(n_coarsened) > 0.1 * simulation_.space().sizes.n_cells;
}

template <int dim>
void MeshControl<dim>::fit_to_start() {
  for (unsigned pass = 0; pass < adapt_.levels; ++pass) {
    const Marks marks = choose_marks();
    if (!is_worth_a_new_mesh(marks)) {
      break;
    }
    simulation_.start_again(marks);
  }
  most_unknowns_ = n_unknowns(simulation_.space().mesh);
  log::line("Adapted   to " + to_text(most_unknowns_, 12) + " unknowns for the start");
}

/// The layers of a sudden start appear only with the first steps, so those are due as well.
template <int dim>
void MeshControl<dim>::before_step() {
  const State& state = simulation_.state;
  if (state.step_number == 0 ||
      (state.step_number > adapt_.levels && !has_passed_multiple(state, adapt_.interval))) {
    return;
  }
  if (const Marks marks = choose_marks(); is_worth_a_new_mesh(marks)) {
    simulation_.adapt(marks);
    ++n_meshes_;
    most_unknowns_ = std::max(most_unknowns_, n_unknowns(simulation_.space().mesh));
  }
}

template <int dim>
void MeshControl<dim>::report(Summary& summary) const {
  summary.add("mesh_changes", n_meshes_);
  summary.add("most_unknowns", most_unknowns_);
  summary.add("largest_local_error", largest_error_);
}

template class MeshControl<2>;
template class MeshControl<3>;

}  // namespace efflux
