#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>

#include <mpi.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <optional>
#include <string>

namespace efflux {
namespace {

double machine_memory() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double limit = 0; std::ifstream(path) >> limit) {
      bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

double sum_on_machine(double value) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, machine);
  MPI_Comm_free(&machine);
  return value;
}

/// From a line such as "VmRSS: 1024 kB".
std::optional<double> reported_bytes(const char* path, const std::string& label) {
  std::ifstream file(path);
  for (std::string word; file >> word;) {
    if (double kilobytes = 0; word == label && file >> kilobytes) {
      return 1024 * kilobytes;
    }
  }
  return std::nullopt;
}

}  // namespace

double memory_limit() {
  double share = machine_memory() / sum_on_machine(1);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  }
  return ranks::min(share) * ranks::count();
}

double spare_memory(double weight) {
  const double in_use = sum_on_machine(reported_bytes("/proc/self/status", "VmRSS:").value_or(0));
  const double unused = machine_memory() - in_use;
  const double available = reported_bytes("/proc/meminfo", "MemAvailable:").value_or(unused);
  return std::min(unused, available) * weight / sum_on_machine(weight);
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return ranks::sum(1024.0 * usage.ru_maxrss);
}

}  // namespace efflux
