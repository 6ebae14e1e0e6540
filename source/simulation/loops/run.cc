#include <efflux/base/log.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/directory.h>
#include <efflux/schemes/integrators/traction_lifting.h>
#include <efflux/simulation/loops/progress.h>
#include <efflux/simulation/loops/run.h>
#include <efflux/simulation/loops/stop_request.h>
#include <efflux/simulation/parts.h>
#include <efflux/simulation/setup/given_flow.h>
#include <efflux/state/checkpoints/checkpoint_state.h>

#include <csignal>

namespace efflux {
namespace {

std::string warning_key(std::size_t index) {
  return "warnings/" + std::to_string(index);
}

std::string step_label(std::size_t number, double time) {
  return "step " + std::to_string(number) + " (to t = " + to_text(time) + "): ";
}

std::string progress_text(const State& state, bool is_search) {
  const std::string count = std::to_string(state.step_number);
  if (is_search) {
    return "round " + count;
  }
  const std::string again = " (" + std::to_string(state.coupled_steps) + " of them coupled)";
  return "t = " + to_text(state.time) + " after " + count + " steps" +
         (state.coupled_steps > 0 ? again : "");
}

Clock clock_for(const Settings& settings, double step) {
  const TimeSettings& time = settings.time;
  if (settings.problem.is_steady) {
    return {time.end, time.end};
  }
  return {step, time.end, time.cfl, settings.output.interval, time.tolerance > 0};
}

}  // namespace

template <int dim>
Run<dim>::Run(const Setup<dim>& setup, SharedOperators<dim>& operators, double step, Ledger& ledger)
    : settings_(setup.settings),
      space_(operators.space),
      ledger_(ledger),
      clock_(clock_for(settings_, step)),
      data_(setup, space_, step),
      solver_(setup, operators),
      divergence_watch_(setup.problem, space_, flow_,
                        solver_.integrator->remedies_for_instability(), ledger),
      mass_watch_(setup.problem.fluid, flow_, *solver_.integrator, settings_.time, ledger),
      step_watch_(setup, flow_, data_, ledger),
      steady_(settings_.time.steady_tolerance, data_.settling_time(settings_.time.steady_tolerance),
              ledger),
      tables_(ledger) {
  if (clock_.follows_errors) {
    error_control_.emplace(settings_, solver_.flow, solver_.integrator->has_splitting_error(),
                           ledger);
  }
  const OutputContext<dim> context{
      setup.problem,
      space_,
      flow_,
      settings_.output,
      folder_,
      tables_,
      ledger,
      clock_.end_time,
      [this](const std::string& name, Basis basis, unsigned components) -> Levels& {
        return solver_.flow.field(optional_field_prefix + name, basis, components, 1);
      }};
  observers_.push_back(observe_history(context));
  observers_.push_back(observe_forces(context));
  observers_.push_back(observe_flow_rates(context));
  observers_.push_back(observe_probes(context));
  observers_.push_back(observe_fields(context));
  if (const auto period = setup.cycle_period()) {
    observers_.push_back(observe_cycles(context, *period));
  }
  if (setup.problem.exact) {
    observers_.push_back(observe_errors(context));
  }
  for (const auto& make : settings_.registry.parts->observers) {
    observers_.push_back(make(context, settings_.parameters));
  }
  require_tables_to_cover(clock_.end_time);
  check_given_flow(space_, setup.problem.mesh, clock_.end_time, settings_.file);
  if (const auto advice = solver_.integrator->advice(clock_.even_step())) {
    (advice->is_warning ? log::warning : log::note)(advice->text);
  }
  if (!clock_.adapts()) {
    step_watch_.check_data(clock_.even_step());
  }
  forget_misses(settings_.problem.tables);
}

template <int dim>
void Run<dim>::require_tables_to_cover(double time) {
  if (can_miss(settings_.problem.tables)) {
    forget_misses(settings_.problem.tables);
    solver_.evaluate_data(time);
    refuse_missed_tables();
  }
}

template <int dim>
void Run<dim>::refuse_missed_tables() const {
  if (can_miss(settings_.problem.tables)) {
    ranks::together([&] { require_in_range(settings_.problem.tables); });
  }
}

template <int dim>
void Run<dim>::start() {
  require_tables_to_cover(settings_.problem.is_steady ? clock_.end_time : 0);
  try {
    solver_.integrator->start();
  } catch (const SolveError& error) {
    throw RunError(std::string("step 0 (the start values): ") + error.what());
  }
  forget_misses(settings_.problem.tables);
}

template <int dim>
void Run<dim>::resume(const CheckpointStore::Found& checkpoint) {
  State& state = solver_.flow.state();
  const DivergencePenalty asked = state.penalty;
  const double asked_tolerance = state.splitting_tolerance;
  read_checkpoint(checkpoint.path, space_, state);
  ledger_.assign(checkpoint.ledger);
  if (state.time > clock_.end_time * (1 + 1e-13)) {
    settings_.time.section.fail("End time",
                                "the checkpoint is already at t = " + to_text(state.time, 12));
  }
  if (!settings_.scheme.divergence_penalty.empty()) {
    state.penalty = asked;
  } else if (state.penalty.weight == 0 && asked.weight > 0) {
    log::note(
        "the checkpoint has no divergence penalty, so the run goes on without one. "
        "Scheme/Divergence penalty = auto adds it.");
  }
  if (settings_.scheme.section.is_set("Splitting tolerance")) {
    state.splitting_tolerance = asked_tolerance;
  } else if (state.splitting_tolerance == 0 && asked_tolerance > 0) {
    log::note(
        "the checkpoint has no Scheme/Splitting tolerance, so none applies unless it is set.");
  }
  solver_.flow.refresh();
  solver_.integrator->resume();
  for (std::size_t i = 0; ledger_.texts.count(warning_key(i)) > 0; ++i) {
    log::recall_warning(ledger_.texts[warning_key(i)]);
  }
  judge_steadiness();
  saved_step_ = state.step_number;
  log::line("Resuming  from " + checkpoint.path.string() + ", step " +
            std::to_string(state.step_number) + ", t = " + to_text(state.time));
}

template <int dim>
void Run<dim>::open(const std::filesystem::path& folder) {
  folder_ = folder;
  tables_.open(folder);
}

template <int dim>
bool Run<dim>::complete(const CheckpointStore& checkpoints) {
  change_files([&] { std::filesystem::remove(folder_ / "summary.json"); });
  for (const auto& observer : observers_) {
    observer->begin();
  }
  step_watch_.begin();
  const bool saves = settings_.checkpoint.interval > 0;
  if (saves) {
    save(checkpoints);
  }

  effort_.setup_seconds = wall_seconds();
  solver_.profile.clear();
  std::string stop;
  try {
    stop = time_loop(checkpoints);
  } catch (const InputError&) {
    tables_.flush();
    throw;
  } catch (const RunError&) {
    tables_.flush();
    throw;
  }
  if (saves || !stop.empty()) {
    save(checkpoints);
  }
  tables_.close();
  // After the checkpoint, since a longer run may leave these troubles behind.
  if (stop.empty() && !is_steady_) {
    divergence_watch_.finish();
    mass_watch_.finish();
    step_watch_.finish();
  }

  write_summary(!stop.empty() ? "stopped" : is_steady_ ? "steady" : "finished");
  const std::string reached = progress_text(flow_.state(), settings_.problem.is_steady);
  if (!stop.empty()) {
    log::line("Stopped   by " + stop + " at " + reached +
              ", with a checkpoint; go on with --resume");
  } else {
    log::line((is_steady_ ? "Steady    at " : "Finished  at ") + reached + ", in " +
              to_text(effort_.loop_seconds, 3) + " s; results are in " + folder_.string());
  }
  return stop.empty();
}

template <int dim>
std::string Run<dim>::time_loop(const CheckpointStore& checkpoints) {
  constexpr double seconds_between_flushes = 0.25;
  const Timed timed(effort_.loop_seconds);
  const std::size_t reductions_before = ranks::reductions();
  const State& state = flow_.state();
  const double limit = settings_.checkpoint.wall_time_limit;
  Progress progress(state.time, clock_.end_time);
  double flushed_at = 0;  // like `now` below, the same on every rank
  const auto goes_on = [&] { return !clock_.has_ended(state.time) && !is_steady_; };

  while (goes_on()) {
    error_control_ ? take_accurate_step() : take_step();
    refuse_missed_tables();
    ++effort_.steps;
    if (state.time > 0) {  // or a steady state is still being sought
      observe_step();
    }
    if (!settings_.problem.is_steady) {
      progress.report(state.step_number, state.time, state.step * flow_.measures().cells_per_time,
                      flow_.iterations.velocity);
    }

    const Timed output_time(solver_.profile["output"]);
    std::array<double, 2> agreed{wall_seconds(), static_cast<double>(stop_signal())};
    ranks::max(agreed.data(), agreed.size());
    const auto [now, signal] = agreed;
    if (has_passed_multiple(state, settings_.checkpoint.interval)) {
      save(checkpoints);
    } else if (now > flushed_at + seconds_between_flushes) {
      tables_.flush();
      flushed_at = now;
    }
    effort_.reductions = ranks::reductions() - reductions_before;
    if (signal > 0 && goes_on()) {
      return signal == SIGINT ? "SIGINT" : signal == SIGTERM ? "SIGTERM" : "SIGUSR1";
    }
    if (limit > 0 && now >= limit && goes_on()) {
      return "the wall time limit";
    }
  }
  return {};
}

template <int dim>
double Run<dim>::cells_per_time() const {
  if (clock_.cfl == 0 || flow_.state().step_number > 0) {
    return flow_.measures().cells_per_time;
  }
  // Fluid at rest is about to take the boundary's speed.
  Vector u = flow_.velocity();
  Vector unused;
  space_.constraints.impose(u, std::min(clock_.longest_step, clock_.end_time));
  return Forms<dim>::divergence(space_, u, unused).cells_per_time;
}

template <int dim>
void Run<dim>::take_accurate_step() {
  const State before = flow_.state();
  for (take_step(); !error_control_->accepts(before); take_step()) {
    solver_.flow.state().restore(before);
    solver_.flow.refresh();
    solver_.integrator->resume();
  }
}

template <int dim>
void Run<dim>::take_step() {
  constexpr unsigned most_retries = 6;
  const State& state = flow_.state();
  const double accurate_step = std::min(data_.longest_step(state.time),
                                        error_control_ ? error_control_->proposal() : HUGE_VAL);
  Clock::Step step = clock_.next(state.time, state.step, cells_per_time(), accurate_step);
  solver_.flow.negligible_speed = data_.negligible_speed(state.time);
  // The pressure of a first step, which is BDF1, follows a given acceleration to first order only.
  const bool needs_parts =
      state.step_number == 0 && !clock_.adapts() && data_.bend_velocity_before(step.end);
  for (unsigned retries = 0;; ++retries) {
    try {
      if (step.size < 1e-10 * std::min(clock_.longest_step, clock_.end_time)) {
        throw SolveError("the velocity has diverged: the step has shrunk to " + to_text(step.size));
      }
      needs_parts ? solver_.start_in_parts(step.end) : solver_.advance(step.size, step.end);
      effort_.velocity_iterations += flow_.iterations.velocity;
      effort_.pressure_iterations += flow_.iterations.pressure;
      return;
    } catch (const SolveError& error) {
      const std::string failure = step_label(state.step_number + 1, step.end) + error.what();
      if (!clock_.adapts() || retries == most_retries) {
        throw RunError(failure + divergence_watch_.diagnosis());
      }
      step = {step.size / 2, state.time + step.size / 2};
      log::note(failure + "; retrying with a step of " + to_text(step.size, 3) + ".");
    }
  }
}

template <int dim>
void Run<dim>::observe_step() {
  const Timed timed(solver_.profile["output"]);
  for (const auto& observer : observers_) {
    observer->after_step();
  }
  if (error_control_ && error_control_->is_starting()) {
    return;
  }
  try {
    divergence_watch_.observe();
  } catch (const RunError& error) {
    throw RunError(step_label(flow_.state().step_number, flow_.state().time) + error.what());
  }
  if (settings_.problem.is_steady) {
    divergence_watch_.warn_if_unresolved_now();
  }
  mass_watch_.observe();
  step_watch_.observe();
  steady_.observe(flow_.state());
  judge_steadiness();
  if (settings_.problem.is_steady && !is_steady_) {
    throw RunError("no steady state was found, since mass is not conserved");
  }
}

template <int dim>
void Run<dim>::judge_steadiness() {
  const bool is_quiet =
      settings_.problem.is_steady ? flow_.state().time > 0 : steady_.is_quiet(flow_.state());
  is_steady_ = is_quiet && mass_watch_.allows_steady_state();
}

template <int dim>
void Run<dim>::save(const CheckpointStore& checkpoints) {
  if (saved_step_ != flow_.state().step_number) {
    tables_.flush(true);
    for (const auto& observer : observers_) {
      observer->before_checkpoint();
    }
    for (std::size_t i = 0; i < log::warnings().size(); ++i) {
      ledger_.texts[warning_key(i)] = log::warnings()[i];
    }
    checkpoints.add([&](const std::filesystem::path& path) {
      write_checkpoint(path, space_, flow_.state(), ledger_);
    });
    saved_step_ = flow_.state().step_number;
  }
}

template <int dim>
void Run<dim>::write_summary(const std::string& status) {
  Summary results;  // first, since an observer may have a last warning
  for (const auto& observer : observers_) {
    observer->finish(results);
  }
  Summary summary;
  summary.add("version", EFFLUX_VERSION);
  summary.add("status", status);
  summary.add("warnings", log::warnings());
  summary.add("scheme", settings_.problem.is_steady ? "steady" : settings_.scheme.name);
  if (const std::optional<Lifted> lifted = what_is_lifted(flow_.state())) {
    summary.add("traction_lifting", lifting_name(*lifted));
  }
  summary.add("degree", space_.reference.degree);
  summary.add("divergence_penalty", flow_.state().penalty.weight);
  summary.add("splitting_tolerance", flow_.state().splitting_tolerance);
  summary.add("steps", flow_.state().step_number);
  summary.add("coupled_steps", flow_.state().coupled_steps);
  if (error_control_) {
    summary.add("rejected_steps", error_control_->rejected_steps());
  }
  summary.add("end_time", flow_.state().time);
  summary.add("cells", space_.sizes.n_cells);
  summary.add("velocity_dofs", space_.n_velocity_unknowns());
  summary.add("pressure_dofs", space_.n_pressure_unknowns());
  summary.merge(results);
  summary.add("ranks", ranks::count());
  summary.add("simd_width", simd_width);
  summary.add("setup_seconds", effort_.setup_seconds);
  summary.add("time_loop_seconds", effort_.loop_seconds);
  summary.add("peak_memory_bytes", peak_memory());
  summary.add("velocity_preconditioner", solver_.velocity_step.preconditioner_name());
  summary.add("velocity_iterations_per_step", effort_.velocity_iterations / effort_.steps);
  summary.add("pressure_iterations_per_step", effort_.pressure_iterations / effort_.steps);
  summary.add("reductions_per_step", effort_.reductions / effort_.steps);
  Summary profile;
  for (const auto& [part, seconds] : solver_.profile) {
    profile.add(part, seconds);
  }
  summary.add("profile_seconds", profile);
  ranks::on_root([&] { replace_file(folder_ / "summary.json", summary.json() + '\n'); });
}

template class Run<2>;
template class Run<3>;

}  // namespace efflux
