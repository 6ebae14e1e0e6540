#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

/// Communication among all MPI ranks of the job. Every function here is collective, which means
/// that all ranks must call it in the same order, except count, mine, is_root and reductions.
namespace efflux::ranks {

unsigned count();
unsigned mine();
inline bool is_root() {
  return mine() == 0;
}

/// Replaces each entry by its sum over the ranks. `max` does the same with the maximum.
void sum(double* values, std::size_t size);
void max(double* values, std::size_t size);
double sum(double value);
double max(double value);
double min(double value);

/// Returns the sum of `value` over the ranks before this one (an exclusive scan).
std::size_t sum_before(std::size_t value);

/// Returns how many calls of sum, max and min this rank has made.
std::size_t reductions();

/// Returns, on every rank, the text of rank `from`.
std::string broadcast(std::string text, unsigned from = 0);

/// Returns, on every rank, the bytes of all ranks in rank order. The total must be below 2 GiB.
std::string concatenate(const std::string& bytes);

/// The same for plain structs.
template <typename Plain>
std::vector<Plain> concatenate_all(const std::vector<Plain>& mine) {
  const auto* const first = reinterpret_cast<const char*>(mine.data());
  const std::string bytes = concatenate({first, first + mine.size() * sizeof(Plain)});
  std::vector<Plain> all(bytes.size() / sizeof(Plain));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(all.data()));
  return all;
}

/// Runs `work`, which must not communicate, on every rank. If it throws InputError or RunError
/// anywhere, all ranks throw the error of the lowest rank that failed, so that none is left
/// waiting. A derived error, such as SolveError, is rethrown as its base class.
void together(const std::function<void()>& work);

/// Runs `work` on the root rank only, and passes its errors to all ranks as `together` does.
void on_root(const std::function<void()>& work);

}  // namespace efflux::ranks
