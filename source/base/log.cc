#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <iostream>

namespace efflux::log {
namespace {

bool status_is_showing = false;
unsigned n_quiet = 0;
int output_error = 0;
std::vector<std::string> kept_warnings;
std::size_t n_shared_warnings = 0;  // how many leading warnings belong to every run of a study
std::string run_prefix;

/// Records a warning unless it is recorded already, and returns whether it was new.
bool keep(const std::string& warning) {
  const bool is_new = std::count(kept_warnings.begin(), kept_warnings.end(), warning) == 0;
  if (is_new) {
    kept_warnings.push_back(warning);
  }
  return is_new;
}

/// Open MPI gives each rank a pseudo-terminal wherever its own output goes, so ask the launcher.
bool output_is_terminal() {
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) {
    return isatty(STDOUT_FILENO) != 0;
  }
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink("/proc/" + std::to_string(getppid()) + "/fd/1", ignored);
  return target.rfind("/dev/pts/", 0) == 0 || target.rfind("/dev/tty", 0) == 0;
}

void print(std::ostream& stream, const std::string& text) {
  if (ranks::is_root()) {
    end_status();
    if (!(stream << text << std::endl) && &stream == &std::cout && output_error == 0) {
      output_error = errno != 0 ? errno : EIO;
    }
  }
}

}  // namespace

void line(const std::string& text) {
  if (n_quiet == 0) {
    print(std::cout, text);
  }
}

void note(const std::string& text) {
  line("Note: " + text);
}

Quiet::Quiet() {
  ++n_quiet;
}

Quiet::~Quiet() {
  --n_quiet;
}

void warning(const std::string& text) {
  if (keep(run_prefix + text)) {
    print(std::cerr, "Warning: " + run_prefix + text);
  }
}

void recall_warning(const std::string& text) {
  keep(text);
}

const std::vector<std::string>& warnings() {
  return kept_warnings;
}

void begin_run(const std::string& name) {
  if (run_prefix.empty()) {
    n_shared_warnings = kept_warnings.size();
  }
  std::vector<std::string>& earlier = warnings_of_earlier_runs();
  earlier.insert(earlier.end(), kept_warnings.begin() + n_shared_warnings, kept_warnings.end());
  kept_warnings.resize(n_shared_warnings);
  run_prefix = name + ": ";
}

std::vector<std::string>& warnings_of_earlier_runs() {
  static std::vector<std::string> earlier;
  return earlier;
}

std::vector<std::string> warnings_of_all_runs() {
  std::vector<std::string> all = kept_warnings;
  const std::vector<std::string>& earlier = warnings_of_earlier_runs();
  all.insert(all.begin() + n_shared_warnings, earlier.begin(), earlier.end());
  return all;
}

void repeat_warnings() {
  const std::vector<std::string> all = warnings_of_all_runs();
  if (!all.empty()) {
    line((run_prefix.empty() ? "This run had " : "This study had ") + std::to_string(all.size()) +
         (all.size() == 1 ? " warning:" : " warnings:"));
  }
  for (const std::string& text : all) {
    line("  - " + text);
  }
}

void require_printed() {
  ranks::on_root([] {
    if (output_error != 0) {
      throw RunError(std::string("cannot write to the standard output: ") +
                     std::strerror(output_error));
    }
  });
}

void status(const std::string& text) {
  if (!is_terminal()) {
    line(text);
  } else if (ranks::is_root()) {
    std::cout << '\r' << text << "\033[K" << std::flush;
    status_is_showing = true;
  }
}

void end_status() {
  if (status_is_showing) {
    std::cout << std::endl;
    status_is_showing = false;
  }
}

bool is_terminal() {
  static const bool terminal = output_is_terminal();
  return terminal;
}

}  // namespace efflux::log
