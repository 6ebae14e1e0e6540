#pragma once

#include <cstddef>
#include <functional>
#include <string>

/// Collective operations over all MPI ranks of the job.
namespace efflux::ranks {

unsigned count();
unsigned mine();
inline bool is_root() {
  return mine() == 0;
}

void sum(double* values, std::size_t size);
void max(double* values, std::size_t size);
double sum(double value);
double max(double value);
double min(double value);

/// The sum of `value` over the ranks before this one.
std::size_t sum_before(std::size_t value);

/// How many sums, maxima and minima this rank has joined.
std::size_t reductions();

std::string broadcast(std::string text, unsigned from = 0);

/// Every rank's bytes, in order, on every rank.
std::string concatenate(const std::string& bytes);

/// Runs work that does not communicate. If it throws an InputError or a RunError on any rank,
/// every rank throws the first of them, so none is left waiting.
void together(const std::function<void()>& work);

/// As `together`, for work that only the root does.
void on_root(const std::function<void()>& work);

}  // namespace efflux::ranks
