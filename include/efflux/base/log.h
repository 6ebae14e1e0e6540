#pragma once

#include <string>
#include <vector>

/// The messages that the program prints for its user. Any rank may call these functions, but only
/// the root rank prints, so a message that arises on another rank alone is not shown.
namespace efflux::log {

void line(const std::string& text);
void note(const std::string& text);

/// While one lives, lines and notes are not printed. Warnings still are.
class Quiet {
 public:
  Quiet();
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
  ~Quiet();
};

/// Prints a warning to the standard error and records it, unless the same text is recorded already.
void warning(const std::string& text);

/// Records, without printing, a warning from before this run was resumed.
void recall_warning(const std::string& text);

/// Returns the warnings recorded so far, without those of a study's earlier runs. Only the root
/// rank is sure to have them all.
const std::vector<std::string>& warnings();

/// Begins the next run of a study. Later warnings are prefixed with `name`, and belong to this run
/// alone. Warnings from before the first run belong to every run.
void begin_run(const std::string& name);

/// Gives access to the warnings of a study's earlier runs, so that a resumed study can restore
/// them.
std::vector<std::string>& warnings_of_earlier_runs();

/// Returns those of a study's earlier runs too.
std::vector<std::string> warnings_of_all_runs();

/// Prints all recorded warnings again, since they are easy to miss in a long log.
void repeat_warnings();

/// Throws RunError if a write to the standard output has failed. Collective.
void require_printed();

/// Prints a progress line. On a terminal the next one overwrites it; elsewhere it is a plain line.
void status(const std::string& text);

/// Moves past the status line, if one is showing.
void end_status();

/// Whether the standard output goes to a terminal. Under Open MPI, the launcher's output decides.
bool is_terminal();

}  // namespace efflux::log
