#include <efflux/base/control_group.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>

#include <malloc.h>
#include <mpi.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <optional>
#include <string>

namespace efflux {
namespace {

/// Memory that some ranks share: a machine's, or a control group's.
struct MemoryPool {
  double bytes = 0;
  // Summed over those ranks.
  double resident = 0;
  double weight = 0;
};

/// Returns the pools that this rank draws on, beginning with its machine's. Collective.
std::vector<MemoryPool> memory_pools(double resident, double weight) {
  std::vector<ControlGroup> groups = limiting_control_groups();
  const double physical = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGE_SIZE);
  groups.insert(groups.begin(), ControlGroup{"", physical});

  struct Claim {
    std::size_t pool;  ///< the hash of its directory
    double resident;
    double weight;
  };
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int n_ranks = 1;
  MPI_Comm_size(machine, &n_ranks);
  std::vector<Claim> ours(static_cast<std::size_t>(ranks::max(groups.size())));
  for (std::size_t i = 0; i < groups.size(); ++i) {
    ours[i] = {hash_value(groups[i].directory), resident, weight};
  }
  std::vector<Claim> all(ours.size() * n_ranks);
  const auto size = static_cast<int>(ours.size() * sizeof(Claim));
  MPI_Allgather(ours.data(), size, MPI_BYTE, all.data(), size, MPI_BYTE, machine);
  MPI_Comm_free(&machine);

  std::vector<MemoryPool> pools(groups.size());
  for (std::size_t i = 0; i < groups.size(); ++i) {
    pools[i].bytes = groups[i].memory_limit;
    for (const Claim& claim : all) {
      if (claim.pool == ours[i].pool) {
        pools[i].resident += claim.resident;
        pools[i].weight += claim.weight;
      }
    }
  }
  return pools;
}

/// Reads a size in bytes from a line such as "VmRSS: 1024 kB".
std::optional<double> reported_bytes(const char* path, const std::string& label) {
  std::ifstream file(path);
  for (std::string word; file >> word;) {
    if (double kilobytes = 0; word == label && file >> kilobytes) {
      return 1024 * kilobytes;
    }
  }
  return std::nullopt;
}

double own_bytes(const std::string& label) {
  return reported_bytes("/proc/self/status", label).value_or(0);
}

/// Returns the limit that `ulimit` has set on a resource, or infinity.
double process_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  const bool is_set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_set ? static_cast<double>(limit.rlim_cur) : HUGE_VAL;
}

}  // namespace

void keep_freed_memory() {
  mallopt(M_MMAP_THRESHOLD, 32 << 20);  // the most that glibc allows
  mallopt(M_TRIM_THRESHOLD, 512 << 20);
}

double memory_limit() {
  double share = std::min(process_limit(RLIMIT_AS), process_limit(RLIMIT_DATA));
  for (const MemoryPool& pool : memory_pools(0, 1)) {
    share = std::min(share, pool.bytes / pool.weight);
  }
  return ranks::min(share) * ranks::count();
}

double spare_memory(double weight) {
  malloc_trim(0);  // what the allocator keeps is spare too
  const std::vector<MemoryPool> pools = memory_pools(own_bytes("VmRSS:"), weight);
  const double available = reported_bytes("/proc/meminfo", "MemAvailable:").value_or(HUGE_VAL);
  double spare = std::min({available * weight / pools.front().weight,
                           process_limit(RLIMIT_AS) - own_bytes("VmSize:"),
                           process_limit(RLIMIT_DATA) - own_bytes("VmData:")});
  for (const MemoryPool& pool : pools) {
    spare = std::min(spare, (pool.bytes - pool.resident) * weight / pool.weight);
  }
  return spare;
}

bool has_room_for(double bytes_per_unknown, double n_unknowns) {
  return ranks::max(bytes_per_unknown * n_unknowns - spare_memory(n_unknowns)) < 0;
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return ranks::sum(1024.0 * usage.ru_maxrss);
}

}  // namespace efflux
