#include <efflux/base/error.h>
#include <efflux/base/ranks.h>

#include <mpi.h>

#include <cstdint>
#include <numeric>
#include <vector>

namespace efflux::ranks {
namespace {

std::size_t reduction_count = 0;

void reduce(double* values, std::size_t size, MPI_Op operation) {
  ++reduction_count;
  if (count() > 1) {
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(size), MPI_DOUBLE, operation,
                  MPI_COMM_WORLD);
  }
}

}  // namespace

unsigned count() {
  int size = 1;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

unsigned mine() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

void sum(double* values, std::size_t size) {
  reduce(values, size, MPI_SUM);
}

void max(double* values, std::size_t size) {
  reduce(values, size, MPI_MAX);
}

double sum(double value) {
  sum(&value, 1);
  return value;
}

double max(double value) {
  max(&value, 1);
  return value;
}

double min(double value) {
  return -max(-value);
}

std::size_t sum_before(std::size_t value) {
  std::uint64_t inclusive = value;
  MPI_Scan(MPI_IN_PLACE, &inclusive, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  return inclusive - value;
}

std::size_t reductions() {
  return reduction_count;
}

std::string broadcast(std::string text, unsigned from) {
  std::uint64_t size = text.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, static_cast<int>(from), MPI_COMM_WORLD);
  text.resize(size);
  constexpr std::uint64_t most_at_once = 1U << 30;
  for (std::uint64_t done = 0; done < size; done += most_at_once) {
    MPI_Bcast(&text[done], static_cast<int>(std::min(most_at_once, size - done)), MPI_CHAR,
              static_cast<int>(from), MPI_COMM_WORLD);
  }
  return text;
}

std::string concatenate(const std::string& bytes) {
  std::vector<int> sizes(count());
  const int size = static_cast<int>(bytes.size());
  MPI_Allgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<int> starts(sizes.size());
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(starts.back() + sizes.back(), '\0');
  MPI_Allgatherv(bytes.data(), size, MPI_CHAR, all.data(), sizes.data(), starts.data(), MPI_CHAR,
                 MPI_COMM_WORLD);
  return all;
}

void together(const std::function<void()>& work) {
  std::string failure;  // a letter for the kind, then the message
  try {
    work();
  } catch (const InputError& error) {
    failure = std::string("I") + error.what();
  } catch (const RunError& error) {
    failure = std::string("R") + error.what();
  }
  const auto first = static_cast<unsigned>(min(failure.empty() ? count() : mine()));
  if (first == count()) {
    return;
  }
  failure = broadcast(failure, first);
  if (failure.front() == 'I') {
    throw InputError(failure.substr(1));
  }
  throw RunError(failure.substr(1));
}

void on_root(const std::function<void()>& work) {
  together([&] {
    if (is_root()) {
      work();
    }
  });
}

}  // namespace efflux::ranks
