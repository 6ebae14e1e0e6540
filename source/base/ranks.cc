#include <efflux/base/error.h>
#include <efflux/base/ranks.h>

#include <mpi.h>

#include <cstdint>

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
  MPI_Bcast(text.data(), static_cast<int>(size), MPI_CHAR, static_cast<int>(from), MPI_COMM_WORLD);
  return text;
}

std::string concatenate(const std::string& bytes) {
  std::string all;
  funnel(bytes, [&](const std::string& part) { all += part; });
  return broadcast(all);
}

void funnel(const std::string& bytes, const std::function<void(const std::string&)>& receive) {
  constexpr int tag = 2;
  if (!is_root()) {
    MPI_Ssend(bytes.data(), static_cast<int>(bytes.size()), MPI_CHAR, 0, tag, MPI_COMM_WORLD);
  }
  std::exception_ptr failure;  // kept until every rank has been heard
  for (int rank = 0; is_root() && rank < static_cast<int>(count()); ++rank) {
    std::string theirs;
    if (rank > 0) {
      MPI_Status status;
      int size = 0;
      MPI_Probe(rank, tag, MPI_COMM_WORLD, &status);
      MPI_Get_count(&status, MPI_CHAR, &size);
      theirs.resize(size);
      MPI_Recv(theirs.data(), size, MPI_CHAR, rank, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    try {
      receive(rank == 0 ? bytes : theirs);
    } catch (const RunError&) {
      failure = std::current_exception();
    }
  }
  together([&] {
    if (failure) {
      std::rethrow_exception(failure);
    }
  });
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
