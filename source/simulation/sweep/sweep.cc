#include <efflux/base/file.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/directory.h>
#include <efflux/output/formats/summary.h>
#include <efflux/output/formats/uncertain_value.h>
#include <efflux/simulation/sweep/critical_value.h>
#include <efflux/simulation/sweep/sweep.h>
#include <efflux/simulation/variant.h>

#include <boost/format.hpp>

namespace efflux {
namespace {

/// A run has been asked to stop.
struct SweepStopped {};

class Sweep {
 public:
  Sweep(const Settings& settings, const CommandLine& command)
      : settings_(settings), sweep_(settings.sweep), command_(command) {}

  ExitStatus conduct() {
    for (const std::string& value : sweep_.values) {  // so that a bad one costs no time
      settings_for({value, path_}, nullptr);
    }
    if (command_.action == CommandLine::Action::check) {
      CommandLine check = command_;
      check.resume = false;
      return efflux::conduct(*settings_for({sweep_.values.front(), path_}, nullptr), check);
    }
    OutputDirectory::check(path_, settings_.output.section);
    if (command_.resume) {
      if (ranks::max(std::filesystem::exists(path_ / "sweep.csv") ? 1 : 0) == 0) {
        throw InputError("--resume: " + path_.string() + " holds no sweep");
      }
      open();
    }
    try {
      run_values();
      find_critical_value();
    } catch (const SweepStopped&) {
      write_summary("stopped");
      return ExitStatus::stopped;
    }
    write_summary(failures().empty() ? "finished" : "failed");
    print_table();
    if (!failures().empty()) {
      throw RunError("the sweep failed at " + sweep_.parameter + " = " + joined(failures()) +
                     ". sweep.csv marks that, and has the other values");
    }
    return ExitStatus::done;
  }

 private:
  std::string name_of(const SweepPoint& point) const {
    return sweep_.parameter + " = " + point.value;
  }

  /// The input of one run: that of the sweep, with overrides.
  std::unique_ptr<Settings> settings_for(const SweepPoint& point, const SweepPoint* earlier) const {
    std::vector<std::string> overrides{
        "Sweep/Parameter=", "Sweep/Values=", "Output/Directory=" + point.folder.string()};
    if (settings_.problem.is_steady && settings_.checkpoint.interval == 0) {
      overrides.emplace_back("Checkpoint/Interval=1e30");  // the next run starts from the last one
    }
    const bool goes_on = settings_.problem.is_steady && earlier != nullptr &&
                         folded(sweep_.parameter) != "problem/start from";
    if (goes_on) {
      overrides.push_back("Problem/Start from=" + earlier->folder.string());
    }
    overrides.push_back(sweep_.override_for(point.value, settings_.problem));
    std::unique_ptr<Settings> settings;
    try {
      settings = read_variant(settings_, command_, overrides);
    } catch (const InputError& error) {
      sweep_.section.fail("Values", "with " + name_of(point) + ": " + error.what());
    }
    settings->problem.start_is_a_guess = goes_on;
    return settings;
  }

  /// Once the first run's input has been found good, or for a resume.
  void open() {
    if (directory_) {
      return;
    }
    directory_.emplace(path_, settings_.output.section);
    if (!command_.resume) {
      directory_->set_aside_earlier_run({});
      write_table();
    }
    change_files([&] { std::filesystem::remove(path_ / "summary.json"); });
    ranks::on_root(
        [&] { replace_file(path_ / "parameters.prm", settings_.parameters.as_prm(false)); });
  }

  SweepPoint run(SweepPoint point, const SweepPoint* earlier, SweepRole role) {
    log::begin_run(name_of(point));
    try {
      const std::unique_ptr<Settings> settings = settings_for(point, earlier);
      settings->sweep_role = role;
      const std::optional<StoredSummary> results =
          conduct_variant(*settings, command_, "Sweep     ", name_of(point), [this] { open(); });
      if (!results) {
        throw SweepStopped();
      }
      point.take_results(*settings, *results);
    } catch (const InputError& error) {
      if (!directory_) {
        throw;
      }
      point.failure = error.what();
    } catch (const RunError& error) {
      point.failure = error.what();
      open();
    }
    newton_steps_ += point.newton_steps;
    return point;
  }

  void run_values() {
    for (const std::string& value : sweep_.values) {
      const auto last = std::find_if(points_.rbegin(), points_.rend(),
                                     [](const SweepPoint& point) { return point.is_solved; });
      const SweepPoint point = run({value, path_ / ("run-" + std::to_string(points_.size() + 1))},
                                   last == points_.rend() ? nullptr : &*last, SweepRole::value);
      if (!point.is_solved) {
        log::warning("this run failed: " + point.failure + ".");
      }
      points_.push_back(point);
      write_table();
    }
  }

  void find_critical_value() {
    if (settings_.stability.modes == 0) {
      return;
    }
    unsigned n_trials = 0;
    critical_ = find_critical_point(points_, [&](const std::string& value, const SweepPoint& near) {
      return run({value, path_ / ("critical-" + std::to_string(++n_trials))}, &near,
                 SweepRole::trial);
    });
  }

  std::vector<std::string> failures() const {
    std::vector<std::string> values;
    for (const SweepPoint& point : points_) {
      if (!point.is_solved) {
        values.push_back(point.value);
      }
    }
    return values;
  }

  void write_table() const {
    ranks::on_root([&] { replace_file(path_ / "sweep.csv", sweep_table(settings_, points_)); });
  }

  void write_summary(const std::string& status) const {
    Summary summary;
    summary.add("version", EFFLUX_VERSION);
    summary.add("status", status);
    summary.add("warnings", log::warnings_of_all_runs());
    summary.add("parameter", sweep_.parameter);
    summary.add("failed_values", failures());
    if (settings_.problem.is_steady) {
      summary.add("newton_steps", newton_steps_);
    }
    if (critical_) {
      summary.add("critical_value", critical_->value);
      summary.add("critical_angular_frequency", critical_->angular_frequency);
    }
    ranks::on_root([&] { replace_file(path_ / "summary.json", summary.json() + '\n'); });
  }

  void print_table() const {
    const auto print_row = [](const std::vector<std::string>& cells) {
      std::string line;
      for (const std::string& cell : cells) {
        line += str(boost::format("%-16s ") % cell);
      }
      log::line(trimmed(line));
    };
    const bool has_modes = settings_.stability.modes > 0;
    std::vector<std::string> cells{sweep_.parameter};
    for (const QuantitySettings& quantity : settings_.quantities) {
      cells.push_back(quantity.name);
    }
    for (const QuantitySettings& goal : settings_.adapt.goals) {
      cells.push_back(goal.name + " error");
    }
    if (has_modes) {
      cells.insert(cells.end(), {"growth rate", "angular frequency"});
    }
    log::line("");
    print_row(cells);
    for (const SweepPoint& point : points_) {
      cells = {point.value};
      for (const double value : point.quantities) {
        cells.push_back(to_text(value, 8));
      }
      std::transform(point.errors.begin(), point.errors.end(), std::back_inserter(cells),
                     error_text);
      if (!point.is_solved) {
        cells.emplace_back("failed");
      } else if (has_modes) {
        cells.insert(cells.end(), {to_text(point.growth_rate), to_text(point.angular_frequency)});
      }
      print_row(cells);
    }
    if (critical_) {
      log::line("Critical  " + sweep_.parameter + " = " + to_text(critical_->value, 5) +
                ", with an angular frequency of " + to_text(critical_->angular_frequency, 4));
    }
    log::line("Swept     the table is " + (path_ / "sweep.csv").string());
  }

  const Settings& settings_;
  const SweepSettings& sweep_;
  const CommandLine& command_;
  const std::filesystem::path& path_ = settings_.output.directory;
  std::optional<OutputDirectory> directory_;
  std::vector<SweepPoint> points_;
  std::optional<CriticalPoint> critical_;
  double newton_steps_ = 0;
};

}  // namespace

ExitStatus conduct_sweep(const Settings& settings, const CommandLine& command) {
  return Sweep(settings, command).conduct();
}

}  // namespace efflux
