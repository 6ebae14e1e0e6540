#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/directory.h>
#include <efflux/output/formats/tables.h>
#include <efflux/simulation/loops/clock.h>
#include <efflux/simulation/unsteady_errors/error_report.h>
#include <efflux/simulation/unsteady_errors/finer_runs.h>
#include <efflux/simulation/variant.h>

namespace efflux {
namespace {

void require_one_unsteady_run(const Settings& settings) {
  if (settings.problem.is_steady) {
    settings.problem.section.fail(
        "Steady", "--estimate-errors is for unsteady runs; for a steady one, set Adapt/Goals");
  }
  if (settings.sweep.is_on()) {
    settings.sweep.section.fail("Parameter", "--estimate-errors takes one run, and not a Sweep");
  }
  if (settings.is_study()) {
    settings.convergence.section.fail(
        "", "--estimate-errors takes one run; a Convergence study makes its own estimates");
  }
  if (settings.adapt.interval > 0) {
    settings.adapt.section.fail("Interval", "--estimate-errors needs one mesh for all its runs");
  }
  if (settings.quantities.empty()) {
    throw InputError(settings.file + ": --estimate-errors needs a subsection \"Quantity NAME\", " +
                     "with the Value whose error is wanted");
  }
  refuse_start_from_own_directory(settings);
}

/// How a finer run differs from the one as given.
struct FinerRun {
  std::string name;
  std::string folder;
  std::vector<std::string> overrides;
  double data_step_share = 1;
};

/// Halves each of the things that can limit the step.
FinerRun with_half_the_step(const Settings& settings) {
  const TimeSettings& time = settings.time;
  double step = Clock{time.step, time.end}.even_step();
  if (time.adapts()) {
    const double interval = settings.output.interval;
    step = std::min({time.step, time.end, interval > 0 ? interval : HUGE_VAL});
  }
  FinerRun run{"half the step", "finer-step", {"Time/Time step=" + csv_number(step / 2)}, 0.5};
  if (time.cfl > 0) {
    run.overrides.push_back("Time/CFL=" + csv_number(time.cfl / 2));
  }
  if (time.tolerance > 0) {
    // It bounds the error of one step, whose order is one more than the scheme's.
    const double tolerance = time.tolerance / std::exp2(settings.scheme.order + 1);
    run.overrides.push_back("Time/Tolerance=" + csv_number(tolerance));
    if (settings.solver.section.is_set("Tolerance") &&
        settings.solver.tolerance > tolerance / 100) {
      run.overrides.push_back("Solver/Tolerance=" + csv_number(tolerance / 100));
    }
  }
  return run;
}

FinerRun with_more_unknowns(const Settings& settings, CellKind cells) {
  if (cells.is_simplex || settings.scheme.degree == highest_degree) {
    return {"one more refinement",
            "finer-mesh",
            {"Mesh/Refinements=" + std::to_string(settings.mesh.refinements + 1)}};
  }
  const std::string degree = std::to_string(settings.scheme.degree + 1);
  return {"degree " + degree, "finer-mesh", {"Scheme/Degree=" + degree}};
}

/// What the finer runs must copy from the course that the first one took.
std::vector<std::string> overrides_to_follow(const Settings& settings,
                                             const StoredSummary& results) {
  std::vector<std::string> overrides;
  if (settings.time.steady_tolerance > 0) {
    overrides = {"Time/Steady tolerance=0",
                 "Time/End time=" + csv_number(results.number({"end_time"}))};
  }
  // With a shorter step the safeguard might not take over, and the split step errs otherwise.
  if (results.number({"coupled_steps"}) > 0.75 * results.number({"steps"})) {
    overrides.emplace_back("Scheme/Splitting tolerance=1e-30");
  }
  return overrides;
}

/// The three runs of an estimate. No file is touched until the input of all has been found good.
class RunsOfEstimate {
 public:
  RunsOfEstimate(const Settings& settings, const CommandLine& command)
      : settings_(settings), command_(command) {}

  ExitStatus conduct() const {
    require_one_unsteady_run(settings_);
    log::begin_run(as_given);
    const std::array<FinerRun, 2> finer{with_half_the_step(settings_),
                                        with_more_unknowns(settings_, check_problem(settings_))};
    for (const FinerRun& run : finer) {
      naming_errors(run, [&] { check_problem(*settings_for(run, {})); });
      log::line("Estimate  the run is repeated with " + run.name + ": " + joined(run.overrides));
    }
    if (command_.action == CommandLine::Action::check) {
      CommandLine check = command_;
      check.resume = false;
      return efflux::conduct(settings_, check);
    }
    if (command_.resume &&
        ranks::max(std::filesystem::exists(path_ / "parameters.prm") ? 1 : 0) == 0) {
      throw InputError("--resume: " + path_.string() + " holds no run");
    }

    const std::optional<StoredSummary> results =
        conduct_variant(settings_, command_, "Run       ", as_given);
    return results ? repeat_and_report({settings_, *results}, finer) : ExitStatus::stopped;
  }

 private:
  static constexpr const char* as_given = "as given";

  /// Lets an error say which run it belongs to.
  static void naming_errors(const FinerRun& run, const std::function<void()>& work) {
    const std::string context = "--estimate-errors, in the run with " + run.name + ": ";
    try {
      work();
    } catch (const InputError& error) {
      throw InputError(context + error.what());
    } catch (const RunError& error) {
      throw RunError(context + error.what());
    }
  }

  std::unique_ptr<Settings> settings_for(const FinerRun& run,
                                         std::vector<std::string> overrides) const {
    overrides.insert(overrides.end(), run.overrides.begin(), run.overrides.end());
    overrides.push_back("Output/Directory=" + (path_ / run.folder).string());
    std::unique_ptr<Settings> variant = read_variant(settings_, command_, overrides);
    variant->time.data_step_share = run.data_step_share;
    return variant;
  }

  ExitStatus repeat_and_report(const ComparedRun& given,
                               const std::array<FinerRun, 2>& finer) const {
    const OutputDirectory locked(path_, settings_.output.section);
    std::array<std::unique_ptr<Settings>, 2> inputs;
    std::vector<ComparedRun> runs;
    for (std::size_t i = 0; i < finer.size(); ++i) {
      const std::string name = "with " + finer[i].name;
      log::begin_run(name);
      std::optional<StoredSummary> results;
      naming_errors(finer[i], [&] {
        inputs[i] = settings_for(finer[i], overrides_to_follow(settings_, given.results));
        results = conduct_variant(*inputs[i], command_, "Run       ", name);
      });
      if (!results) {
        return ExitStatus::stopped;
      }
      warn_if_methods_differ(given.results, *results);
      runs.push_back({*inputs[i], *results});
    }
    log::begin_run("the estimate");
    ranks::on_root(
        [&] { report_step_and_mesh_errors(step_and_mesh_errors(given, runs[0], runs[1]), path_); });
    return ExitStatus::done;
  }

  const Settings& settings_;
  const CommandLine& command_;
  const std::filesystem::path& path_ = settings_.output.directory;
};

}  // namespace

ExitStatus conduct_with_finer_runs(const Settings& settings, const CommandLine& command) {
  return RunsOfEstimate(settings, command).conduct();
}

}  // namespace efflux
