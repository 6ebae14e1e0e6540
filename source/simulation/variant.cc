#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/simulation/variant.h>
#include <efflux/state/checkpoints/checkpoint_store.h>

namespace efflux {
namespace {

/// The lines of a parameters.prm that bear on the results. A resumed run may have another limit on
/// its time, and other paths to its own directories.
std::vector<std::string> binding_lines(const std::string& parameters, bool start_is_a_guess) {
  std::vector<std::string> lines = split(parameters, '\n');
  const auto is_free = [&](const std::string& line) {
    const auto begins = [&](const char* start) { return line.rfind(start, 0) == 0; };
    return begins("#") || begins("set Wall time limit ") || begins("set Directory ") ||
           (start_is_a_guess && begins("set Start from "));
  };
  lines.erase(std::remove_if(lines.begin(), lines.end(), is_free), lines.end());
  return lines;
}

/// Whether the run's folder holds the results of this very input.
bool has_begun(const Settings& settings) {
  const std::filesystem::path stored = settings.output.directory / "parameters.prm";
  bool is_same = false;
  ranks::on_root([&] {
    const bool is_guess = settings.problem.start_is_a_guess;
    is_same = std::filesystem::exists(stored) &&
              binding_lines(read_file(stored), is_guess) ==
                  binding_lines(settings.parameters.as_prm(false), is_guess);
  });
  return ranks::max(is_same ? 1 : 0) > 0;
}

}  // namespace

std::unique_ptr<Settings> read_variant(const Settings& settings, const CommandLine& command,
                                       const std::vector<std::string>& overrides) {
  std::vector<std::string> all = command.overrides;
  all.insert(all.end(), overrides.begin(), overrides.end());
  std::unique_ptr<Settings> variant;
  ranks::together([&] {
    variant =
        std::make_unique<Settings>(Parameters(command.file, all), settings.registry, settings.file);
    variant->problem.fields<2>();  // reads the constants and the fluid
  });
  return variant;
}

std::optional<StoredSummary> conduct_variant(const Settings& variant, CommandLine command,
                                             const std::string& heading, const std::string& name,
                                             const std::function<void()>& before_writing) {
  const std::filesystem::path& folder = variant.output.directory;
  command.resume = command.resume && has_begun(variant);
  if (command.resume) {
    if (StoredSummary kept(folder); kept.has_ended()) {
      for (const std::string& warning : kept.texts("warnings")) {
        log::recall_warning(warning);
      }
      log::line("Kept      " + name + ", from " + folder.string());
      return kept;
    }
  }
  log::line('\n' + heading + name);
  command.resume = command.resume && !CheckpointStore(folder).empty();
  if (conduct(variant, command, before_writing) == ExitStatus::stopped) {
    return {};
  }
  return StoredSummary(folder);
}

}  // namespace efflux
