#include <efflux/base/control_group.h>
#include <efflux/base/text.h>

#include <algorithm>
#include <fstream>
#include <optional>

namespace efflux {
namespace {

bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// Returns this process's group, from a line such as "4:memory:/slurm/job_7", or "0::/slurm/job_7"
/// in version 2.
std::optional<std::filesystem::path> own_group(bool is_version_2) {
  std::ifstream file("/proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(file, number, ':') && std::getline(file, controllers, ':') &&
         std::getline(file, path)) {
    if (is_version_2 ? controllers.empty() : lists_memory(controllers)) {
      return path;
    }
  }
  return std::nullopt;
}

/// `directory` shows the hierarchy from the group `top` down, which in a container is not its root.
void add_limits(std::filesystem::path directory, const std::filesystem::path& top,
                bool is_version_2, std::vector<ControlGroup>& groups) {
  const auto add = [&] {
    std::ifstream file(directory / (is_version_2 ? "memory.max" : "memory.limit_in_bytes"));
    if (double limit = 0; file >> limit) {
      groups.push_back({directory, limit});
    }
  };
  const std::filesystem::path below = own_group(is_version_2).value_or(top).lexically_relative(top);
  if (below.empty() || *below.begin() == "..") {
    return;  // the mount shows other processes' groups
  }
  add();
  for (const std::filesystem::path& name : below) {
    if (name != ".") {
      directory /= name;
      add();
    }
  }
}

}  // namespace

std::vector<ControlGroup> limiting_control_groups() {
  std::vector<ControlGroup> groups;
  std::ifstream mounts("/proc/self/mountinfo");
  // "40 36 0:36 TOP DIRECTORY rw shared:9 - TYPE SOURCE OPTIONS"
  for (std::string line; std::getline(mounts, line);) {
    const std::vector<std::string> words = split(line, ' ');
    const auto dash = std::find(words.begin(), words.end(), "-");
    if (dash - words.begin() > 4 && words.end() - dash > 3 &&
        (dash[1] == "cgroup2" || (dash[1] == "cgroup" && lists_memory(dash[3])))) {
      add_limits(words[4], words[3], dash[1] == "cgroup2", groups);
    }
  }
  return groups;
}

}  // namespace efflux
