#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/directory.h>
#include <efflux/output/earlier_flow.h>
#include <efflux/output/formats/error_table.h>
#include <efflux/simulation/loops/run.h>
#include <efflux/simulation/study.h>

namespace efflux {
namespace {

std::string earlier_warning_key(std::size_t index) {
  return "study/warnings/" + std::to_string(index);
}

/// The runs of one input. No file is touched until all of the input has been found good.
template <int dim>
class Study {
 public:
  Study(const Settings& settings, std::optional<CoarseMesh> file_mesh)
      : settings_(settings),
        setup_(settings, std::move(file_mesh)),
        checkpoints_(settings.output.directory) {}

  ExitStatus conduct(const CommandLine& command) {
    OutputDirectory::check(settings_.output.directory, settings_.output.section);
    const bool checks_only = command.action == CommandLine::Action::check;
    std::size_t first = 0;
    if (command.resume) {
      first = find_checkpoint(checks_only);
    }
    for (std::size_t index = first; index < settings_.resolutions.size(); ++index) {
      if (settings_.is_study()) {
        log::begin_run("run " + ordinal(index));
      }
      Ledger ledger = ledger_of_run(index);
      Run<dim> run(setup_, operators_of_run(index), settings_.resolutions[index].step, ledger);
      if (resumed_ && index == first) {
        run.resume(*resumed_);
      } else if (!checks_only) {
        run.start();
        operators_->earlier_flow.reset();
      }
      if (checks_only) {
        log::line("The input is good.");
        return ExitStatus::done;
      }
      open(run, index, index == first);
      const std::optional<Lifted> lifted = what_is_lifted(run.state());
      if (lifted && errors_.differs_from_last(*lifted)) {
        log::warning(
            "auto chose another lifting than in the run before, so the rates compare two "
            "methods. Set Scheme/Traction lifting to on or off.");
      }
      if (!run.complete(checkpoints_)) {
        return ExitStatus::stopped;
      }
      if (setup_.problem.exact) {
        errors_.add_run(run.clock().even_step(), space_->sizes.longest_edge, lifted, ledger);
        errors_.write(directory_->path());
      }
    }
    if (setup_.problem.exact) {
      log::line('\n' + errors_.text());
    }
    return ExitStatus::done;
  }

 private:
  /// "2 of 5"
  std::string ordinal(std::size_t index) const {
    return std::to_string(index + 1) + " of " + std::to_string(settings_.resolutions.size());
  }

  void lock_directory() {
    directory_.emplace(settings_.output.directory, settings_.output.section);
  }

  /// Returns the run that the checkpoint belongs to.
  std::size_t find_checkpoint(bool checks_only) {
    const bool exists = ranks::max(std::filesystem::exists(settings_.output.directory) ? 1 : 0) > 0;
    if (exists && !checks_only) {
      lock_directory();
    }
    resumed_ = checkpoints_.newest("--resume");
    Ledger& ledger = resumed_->ledger;
    for (const auto& [name, value] : setup_.identity()) {
      const auto stored = ledger.texts.find("identity/" + name);
      if (stored != ledger.texts.end() && stored->second != value) {
        throw InputError(settings_.file + ": cannot resume from " + resumed_->path.string() + ": " +
                         name + " has changed from " + in_quotes(stored->second) + " to " +
                         in_quotes(value));
      }
    }
    errors_.restore(ledger);
    for (std::size_t i = 0; ledger.texts.count(earlier_warning_key(i)) > 0; ++i) {
      log::warnings_of_earlier_runs().push_back(ledger.texts[earlier_warning_key(i)]);
    }
    return static_cast<std::size_t>(ledger.number("study/run"));
  }

  Ledger ledger_of_run(std::size_t index) const {
    Ledger ledger;
    for (const auto& [name, value] : setup_.identity()) {
      ledger.texts["identity/" + name] = value;
    }
    ledger.number("study/run") = index;
    ledger.number("fluid/density") = setup_.problem.fluid.density;
    errors_.save(ledger);
    for (std::size_t i = 0; i < log::warnings_of_earlier_runs().size(); ++i) {
      ledger.texts[earlier_warning_key(i)] = log::warnings_of_earlier_runs()[i];
    }
    return ledger;
  }

  SharedOperators<dim>& operators_of_run(std::size_t index) {
    const std::vector<Resolution>& runs = settings_.resolutions;
    if (!space_ || runs[index].refinements != runs[index - 1].refinements) {
      operators_.reset();
      space_.reset();
      space_ = setup_.make_space(runs[index].refinements);
      setup_.describe(*space_);
      operators_.emplace(setup_.problem, *space_, settings_.solver);
      if (const ProblemSettings& given = settings_.problem;
          !given.start_from.empty() && !resumed_) {
        operators_->earlier_flow =
            read_earlier_flow(given.start_from, *space_, setup_.problem.fluid.density,
                              given.section.where("Start from"));
      }
    }
    if (settings_.is_study()) {
      log::line("Run       " + ordinal(index) + ", time step " + to_text(runs[index].step));
    }
    return *operators_;
  }

  void open(Run<dim>& run, std::size_t index, bool is_first) {
    if (is_first && !resumed_) {
      lock_directory();
      directory_->set_aside_earlier_run();
    }
    const bool is_last = index + 1 == settings_.resolutions.size();
    run.open(is_last ? directory_->path() : directory_->study_folder(index));
    if (!is_first) {
      return;
    }
    if (resumed_) {
      checkpoints_.set_aside_after(resumed_->path);
    }
    ranks::on_root([&] {
      replace_file(directory_->path() / "parameters.prm", settings_.parameters.as_prm(false));
    });
  }

  const Settings& settings_;
  const Setup<dim> setup_;
  const CheckpointStore checkpoints_;
  std::optional<OutputDirectory> directory_;
  std::optional<CheckpointStore::Found> resumed_;
  std::unique_ptr<Space<dim>> space_;
  std::optional<SharedOperators<dim>> operators_;
  ErrorTable errors_;
};

}  // namespace

ExitStatus conduct(const Settings& settings, const CommandLine& command) {
  std::map<std::string, bool> is_wall;
  for (const BoundarySettings& side : settings.boundaries) {
    is_wall[side.boundary] =
        side.type == "no-slip" || side.type == "slip" || side.type == "velocity";
  }
  std::optional<CoarseMesh> mesh = settings.mesh.read(is_wall);
  return choose_dimension(settings, mesh) == 2
             ? Study<2>(settings, std::move(mesh)).conduct(command)
             : Study<3>(settings, std::move(mesh)).conduct(command);
}

}  // namespace efflux
