#include <efflux/base/log.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/simd.h>
#include <efflux/base/text.h>
#include <efflux/simulation/driver.h>
#include <efflux/simulation/loops/stop_request.h>
#include <efflux/simulation/sweep/sweep.h>
#include <efflux/simulation/unsteady_errors/finer_runs.h>

#include <deal.II/base/mpi.h>

#include <iostream>

namespace efflux {
namespace {

std::string parameter_listing(const CommandLine& command, const Registry& registry) {
  const Parameters parameters =
      command.file.empty() ? Parameters() : Parameters(command.file, command.overrides);
  const Settings declares_keys(parameters, registry, command.file);
  if (command.file.empty()) {
    declares_keys.declare_patterns();
  }
  if (command.action == CommandLine::Action::print_parameters) {
    return parameters.as_prm(true);
  }
  if (command.action == CommandLine::Action::print_json) {
    return parameters.as_json();
  }
  return "# Parameters\n\nWritten by `efflux --print-reference`. "
         "[input.md](input.md) gives the syntax.\n\n" +
         parameters.as_markdown();
}

ExitStatus obey(const CommandLine& command, const Registry& registry) {
  using Action = CommandLine::Action;
  if (command.action == Action::help) {
    log::line(CommandLine::usage);
  } else if (command.action == Action::version) {
    log::line("efflux " EFFLUX_VERSION " (deal.II " DEAL_II_PACKAGE_VERSION ", SIMD width " +
              std::to_string(simd_width) + ")");
  } else if (command.action == Action::run || command.action == Action::check) {
    std::optional<Settings> settings;
    ranks::together([&] {
      settings.emplace(Parameters(command.file, command.overrides), registry, command.file);
    });
    const ExitStatus status = command.estimates_errors ? conduct_with_finer_runs(*settings, command)
                              : settings->sweep.is_on() ? conduct_sweep(*settings, command)
                                                        : conduct(*settings, command);
    if (command.action == Action::run) {
      log::repeat_warnings();
      return status;  // the results are in files, and a lost log does not spoil them
    }
  } else {
    ranks::on_root([&] { log::line(trimmed(parameter_listing(command, registry))); });
  }
  log::require_printed();
  return ExitStatus::done;
}

/// In one write, since Open MPI 5 may drop a part of a line.
void print_error(const std::string& text) {
  std::cerr << "Error: " + text + "\n";
}

/// For an error that every rank has.
ExitStatus report(const std::exception& error, ExitStatus status) {
  log::end_status();
  if (ranks::is_root()) {
    print_error(error.what());
  }
  return status;
}

}  // namespace

int run(int argc, char** argv, const Registry& registry) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  catch_stop_signals();
  std::optional<KeptHangup> hangup(std::in_place);
  // PETSc, which deal.II starts, must not read our options.
  int program_name_only = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(program_name_only, argv, 1);
  catch_stop_signals();  // again: PETSc resets the handlers
  hangup.reset();
  keep_freed_memory();

  ExitStatus status = ExitStatus::failed;
  try {
    status = obey(CommandLine(arguments), registry);
  } catch (const InputError& error) {
    status = report(error, ExitStatus::bad_input);
  } catch (const RunError& error) {
    log::repeat_warnings();
    status = report(error, ExitStatus::failed);
  } catch (const std::exception& error) {
    // Perhaps on this rank alone, with the others waiting for it.
    const bool is_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
    print_error(is_memory ? "out of memory" : error.what());
    MPI_Abort(MPI_COMM_WORLD, static_cast<int>(ExitStatus::failed));
  }
  return static_cast<int>(status);
}

}  // namespace efflux
