#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>

#include <mpi.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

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

}  // namespace

double memory_limit() {
  MPI_Comm machine = MPI_COMM_NULL;
  int sharers = 1;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &sharers);
  MPI_Comm_free(&machine);
  double share = machine_memory() / sharers;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    share = std::min(share, static_cast<double>(limit.rlim_cur));
  }
  return ranks::min(share) * ranks::count();
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return ranks::sum(1024.0 * usage.ru_maxrss);
}

}  // namespace efflux
