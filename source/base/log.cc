#include <efflux/base/log.h>
#include <efflux/base/ranks.h>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <iostream>

namespace efflux::log {
namespace {

bool status_is_showing = false;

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
    stream << text << std::endl;
  }
}

}  // namespace

void line(const std::string& text) {
  print(std::cout, text);
}

void note(const std::string& text) {
  print(std::cout, "Note: " + text);
}

void warning(const std::string& text) {
  print(std::cerr, "Warning: " + text);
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
