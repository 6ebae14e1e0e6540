#pragma once

#include <filesystem>
#include <vector>

namespace efflux {

/// A Linux control group (cgroup), by which a batch system, systemd or a container limits the
/// memory of its processes.
struct ControlGroup {
  std::filesystem::path directory;
  double memory_limit;  ///< in bytes, for all its processes together
};

/// Returns the control groups that limit this process's memory, among its own and their ancestors.
/// Both cgroup versions 1 and 2 are read.
std::vector<ControlGroup> limiting_control_groups();

}  // namespace efflux
