#include <efflux/adaptivity/divergence_transfer.h>
#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/discretization/forest/forest.h>
#include <efflux/flow/motion/free_surface.h>
#include <efflux/output/earlier_flow.h>
#include <efflux/output/formats/error_table.h>
#include <efflux/simulation/simulation.h>
#include <efflux/state/checkpoints/restore.h>
#include <efflux/state/field_transfer.h>

namespace efflux {
namespace {

const std::string warnings_prefix = "warnings/";
/// Only a run whose mesh has been adapted has this: the fingerprint of the mesh that it began on.
const std::string first_mesh_key = "mesh/first";

/// The same for the same cells, on any number of ranks.
double fingerprint(const std::vector<CellKey>& keys) {
  constexpr std::uint64_t prime = 999983;
  double sum = 0;
  for (const auto& [coarse, path] : keys) {
    const std::uint64_t mixed = (coarse * 7919 + path % prime) % prime;
    sum += 1 + mixed * mixed % prime;
  }
  return ranks::sum(sum);
}

template <int dim>
std::vector<std::unique_ptr<Observer>> make_observers(const Setup<dim>& setup,
                                                      const OutputContext<dim>& context) {
  std::vector<std::unique_ptr<Observer>> observers;
  for (const auto observe :
       {observe_history<dim>, observe_forces<dim>, observe_flow_rates<dim>, observe_scalars<dim>,
        observe_surface<dim>, observe_probes<dim>, observe_fields<dim>}) {
    observers.push_back(observe(context));
  }
  if (const Settings& settings = setup.settings; !settings.quantities.empty()) {
    observers.push_back(
        observe_quantities(context, settings.quantities, settings.problem.fields<dim>()));
  }
  if (const auto period = setup.cycle_period()) {
    observers.push_back(observe_cycles(context, *period));
  }
  if (ErrorTable(setup.problem).is_needed()) {
    observers.push_back(observe_errors(context));
  }
  std::vector<ObserverMaker<dim>> added;
  for (const auto& makers : setup.settings.registry.observers) {
    added.push_back(makers.template in<dim>());
  }
  observers.push_back(observe_with_added(context, setup.part_context(), added));
  return observers;
}

}  // namespace

template <int dim>
Simulation<dim>::Parts::Parts(Simulation& owner)
    : solver(owner.setup, owner.operators(), owner.state, owner.profile),
      divergence_watch(owner.setup.problem, owner.space(), solver.flow,
                       solver.integrator->remedies_for_instability(), owner.ledger),
      mass_watch(owner.setup.problem.fluid, solver.flow, *solver.integrator,
                 owner.setup.settings.time, owner.ledger),
      step_watch(owner.setup, solver.flow, solver.transport, owner.data(), owner.ledger) {
  const Settings& settings = owner.setup.settings;
  if (settings.time.tolerance > 0 && !settings.problem.is_steady) {
    error_control.emplace(settings, solver.flow, solver.transport,
                          solver.integrator->has_splitting_error(), owner.ledger);
  }
  const auto kept_field = [this](const std::string& name, Basis basis,
                                 unsigned components) -> Levels& {
    return solver.flow.field("output/" + name, basis, components, 1, Storage::optional);
  };
  observers = make_observers<dim>(
      owner.setup, {owner.setup.problem, owner.space(), solver.flow, solver.transport,
                    settings.output, owner.folder_, owner.tables(), owner.ledger, settings.time.end,
                    kept_field, owner.cell_errors});
}

template <int dim>
void Simulation<dim>::prepare(const std::function<void()>& choose_mesh) {
  parts_.reset();
  state.fields.clear();
  tables_->release();
  choose_mesh();
  if (!data_) {
    data_.emplace(setup, space(), resolution_.step);
  }
  parts_ = std::make_unique<Parts>(*this);
}

template <int dim>
void Simulation<dim>::set_up(const Resolution& resolution, Ledger totals) {
  forget_run(resolution, std::move(totals));
  prepare([&] {
    if (std::exchange(reusable_refinements_, resolution.refinements) != resolution.refinements) {
      discretization_.reset();
      discretize(setup.make_forest(resolution.refinements), 0);
      setup.describe(space());
    }
    operators().move_mesh_to(0);
  });
  read_earlier_run();
}

template <int dim>
void Simulation<dim>::read_earlier_run() {
  if (const ProblemSettings& given = setup.settings.problem;
      !given.start_from.empty() && flow().surface() == nullptr) {
    operators().earlier_flow = given.start_is_a_guess
                                   ? read_first_guess(given.start_from, space(), setup.problem)
                                   : read_earlier_flow(given.start_from, space(), setup.problem,
                                                       given.section.where("Start from"));
  }
}

template <int dim>
void Simulation<dim>::start() {
  try {
    parts_->solver.start();
  } catch (const SolveError& error) {
    throw RunError(std::string("step 0 (the start values): ") + error.what());
  }
  operators().earlier_flow.reset();
}

template <int dim>
void Simulation<dim>::resume(const Resolution& resolution, Ledger totals, Checkpoint& checkpoint) {
  forget_run(resolution, std::move(totals));
  prepare([&] {
    discretization_.reset();
    discretize(restore_forest(checkpoint), checkpoint.time());
    setup.describe(space());
  });
  reusable_refinements_ = checkpoint.ledger().find(first_mesh_key)
                              ? std::nullopt
                              : std::optional(resolution.refinements);
  restore_state(checkpoint, space(), state);
  ledger.assign(checkpoint.ledger());
  if (const TimeSettings& time = setup.settings.time; state.time > time.end * (1 + 1e-13)) {
    time.section.fail("End time", "the checkpoint is already at t = " + to_text(state.time, 12));
  }
  parts_->solver.apply_given_safeguards();
  parts_->solver.refresh();
  for (const std::string& warning : stored_list(ledger, warnings_prefix)) {
    log::recall_warning(warning);
  }
}

template <int dim>
void Simulation<dim>::change_cells(const Marks& marks, CellCargo* cargo) {
  if (!ledger.find(first_mesh_key) && ranks::max(marks.size()) > 0) {
    ledger.set(first_mesh_key, fingerprint(space().mesh.keys));
    reusable_refinements_.reset();
  }
  const std::shared_ptr<Forest<dim>> forest = space().mesh.forest;
  discretization_.reset();
  forest->adapt(marks, cargo);
  discretize(forest, state.time);
}

template <int dim>
void Simulation<dim>::start_again(const Marks& marks) {
  prepare([&] {
    state = {};
    change_cells(marks, nullptr);
  });
  const log::Quiet quiet;
  read_earlier_run();
  start();
}

template <int dim>
void Simulation<dim>::take_back_boundary_models() {
  for (const auto& model : setup.boundary_models) {
    model->adapt_to(space());
  }
  parts_->solver.update_boundary_models(state.time);
  flow().outlets().impose(flow().outlets().pressures());
}

template <int dim>
void Simulation<dim>::adapt(const Marks& marks) {
  for (const auto& observer : parts_->observers) {
    observer->before_checkpoint();  // the next ones will not know of their files
  }
  const bool is_in_time = !setup.settings.problem.is_steady && !setup.settings.problem.is_frozen &&
                          ranks::max(marks.size()) > 0;
  if (is_in_time) {
    record_divergences(operators(), state);
  }
  FieldTransfer<dim> transfer(space().mesh, state);
  prepare([&] { change_cells(marks, &transfer.cargo()); });
  if (is_in_time) {
    declare_divergences(space().mesh, state);
  }
  transfer.fill(space().mesh, state);
  if (flow().surface() != nullptr) {
    flow().surface()->fit_to_new_cells();
  }
  if (is_in_time) {
    restore_divergences(operators(), state);
    parts_->step_watch.note_new_mesh();
  }
  parts_->solver.refresh();
  for (std::size_t i = 0; has_begun_ && i < parts_->observers.size(); ++i) {
    parts_->observers[i]->begin();
  }
}

template <int dim>
void Simulation<dim>::forget_run(const Resolution& resolution, Ledger totals) {
  parts_.reset();
  data_.reset();
  resolution_ = resolution;
  has_begun_ = false;
  cell_errors = {};
  state = {};
  ledger = std::move(totals);
  tables_.emplace(ledger);
}

template <int dim>
void Simulation<dim>::discretize(std::shared_ptr<Forest<dim>> forest, double time) {
  discretization_ = std::make_unique<Discretization<dim>>(setup, std::move(forest), time);
}

/// The input must still describe the mesh that the run began on.
template <int dim>
std::shared_ptr<Forest<dim>> Simulation<dim>::restore_forest(Checkpoint& checkpoint) const {
  std::shared_ptr<Forest<dim>> forest = setup.make_forest(resolution_.refinements);
  if (const std::optional<double> first = checkpoint.ledger().find(first_mesh_key)) {
    if (fingerprint(forest->owned_keys()) != *first) {
      refuse_to_resume(checkpoint, "the mesh has changed: the run began on other cells");
    }
    forest = grow_forest<dim>(setup.problem.mesh, setup.boundaries().periodic_pairs(), {});
    restore_cells(checkpoint, *forest);
  }
  return forest;
}

template <int dim>
void Simulation<dim>::open(const std::filesystem::path& folder) {
  folder_ = folder;
  tables_->open(folder);
}

template <int dim>
void Simulation<dim>::begin() {
  has_begun_ = true;
  for (const auto& observer : parts_->observers) {
    observer->begin();
  }
  parts_->step_watch.begin();
}

template <int dim>
void Simulation<dim>::observe() {
  for (const auto& observer : parts_->observers) {
    observer->after_step();
  }
}

template <int dim>
void Simulation<dim>::write_checkpoint(const std::filesystem::path& path) {
  tables_->flush(true);
  for (const auto& observer : parts_->observers) {
    observer->before_checkpoint();
  }
  store_list(ledger, warnings_prefix, log::warnings());
  efflux::write_checkpoint(path, space(), state, ledger);
}

template class Simulation<2>;
template class Simulation<3>;

}  // namespace efflux
