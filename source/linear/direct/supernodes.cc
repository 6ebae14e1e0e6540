#include <efflux/base/error.h>
#include <efflux/linear/direct/supernodes.h>

#include <cholmod.h>

#include <algorithm>
#include <memory>

// There only if CHOLMOD uses OpenMP.
extern "C" [[gnu::weak]] void omp_set_max_active_levels(int levels);

namespace efflux {
namespace {

/// CHOLMOD's workspace, which also frees what CHOLMOD allocates.
class Cholmod {
 public:
  Cholmod() {
    // CHOLMOD starts four threads whatever the environment says, on the one core of a rank.
    if (omp_set_max_active_levels != nullptr) {
      omp_set_max_active_levels(0);
    }
    cholmod_start(&common);
    common.print = 0;
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() { cholmod_finish(&common); }

  template <typename Object>
  auto own(Object* object, int (*release)(Object**, cholmod_common*)) {
    if (object == nullptr) {
      throw RunError("a Cholesky factorisation ran out of memory");
    }
    const auto deleter = [this, release](Object* owned) { release(&owned, &common); };
    return std::unique_ptr<Object, decltype(deleter)>(object, deleter);
  }

  /// The symmetric matrix of the entries that `keeps` both unknowns of; others keep a diagonal.
  /// Each `group_size` consecutive unknowns count as one.
  template <typename Keeps>
  auto matrix(unsigned size, const std::vector<MatrixEntry>& entries, const Keeps& keeps,
              int group_size = 1) {
    const auto triplets =
        own(cholmod_allocate_triplet(size, size, entries.size(), -1, CHOLMOD_REAL, &common),
            cholmod_free_triplet);
    for (const MatrixEntry& entry : entries) {
      const int row = entry.row / group_size;
      const int column = entry.column / group_size;
      if (row == column || (keeps(row) && keeps(column))) {
        static_cast<int*>(triplets->i)[triplets->nnz] = row;
        static_cast<int*>(triplets->j)[triplets->nnz] = column;
        static_cast<double*>(triplets->x)[triplets->nnz++] = entry.value;
      }
    }
    return own(cholmod_triplet_to_sparse(triplets.get(), 0, &common), cholmod_free_sparse);
  }

  /// By nested dissection or minimum degree, whichever fills less.
  auto plan(cholmod_sparse* pattern) {
    common.supernodal = CHOLMOD_SIMPLICIAL;
    common.nmethods = 2;
    common.method[0].ordering = CHOLMOD_AMD;
    common.method[1].ordering = CHOLMOD_METIS;
    return own(cholmod_analyze(pattern, &common), cholmod_free_factor);
  }

  cholmod_common common{};
};

/// An order with little fill, and then the last unknowns. Each group's unknowns stay together.
std::vector<int> elimination_order(unsigned size, const std::vector<MatrixEntry>& entries,
                                   const std::vector<unsigned>& last, int group_size) {
  const unsigned n_groups = size / group_size;
  std::vector<bool> is_last(n_groups);
  for (const unsigned unknown : last) {
    is_last[unknown / group_size] = true;
  }
  Cholmod cholmod;
  const auto inner = cholmod.matrix(
      n_groups, entries, [&](int group) { return !is_last[group]; }, group_size);
  const auto plan = cholmod.plan(inner.get());

  std::vector<int> order;
  const int* planned = static_cast<const int*>(plan->Perm);
  for (unsigned k = 0; k < size; ++k) {
    if (const int group = planned[k / group_size]; !is_last[group]) {
      order.push_back(group * group_size + k % group_size);
    }
  }
  order.insert(order.end(), last.begin(), last.end());
  return order;
}

}  // namespace

double count_factor_entries(unsigned size, const std::vector<MatrixEntry>& entries) {
  if (size == 0) {
    return 0;
  }
  Cholmod cholmod;
  cholmod.plan(cholmod.matrix(size, entries, [](int) { return true; }).get());
  return cholmod.common.lnz;
}

std::vector<int> factorize(unsigned size, std::vector<MatrixEntry> entries,
                           const std::vector<unsigned>& last,
                           const std::function<void(const Supernode&)>& receive,
                           unsigned group_size) {
  if (size == 0) {
    return {};
  }
  std::vector<int> order = elimination_order(size, entries, last, group_size);

  Cholmod cholmod;
  cholmod_common& common = cholmod.common;
  common.supernodal = CHOLMOD_SUPERNODAL;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_GIVEN;
  common.postorder = 0;
  // Solves read every stored zero, so merge supernodes less eagerly than CHOLMOD would.
  common.nrelax[1] = 8;
  common.zrelax[0] = 0.3;
  common.zrelax[1] = 0.05;
  common.zrelax[2] = 0.02;

  auto matrix = cholmod.matrix(size, entries, [](int) { return true; });
  std::vector<MatrixEntry>().swap(entries);
  const auto factor = cholmod.own(
      cholmod_analyze_p(matrix.get(), order.data(), nullptr, 0, &common), cholmod_free_factor);
  cholmod_factorize(matrix.get(), factor.get(), &common);
  matrix.reset();
  if (common.status != CHOLMOD_OK) {
    throw RunError(common.status == CHOLMOD_NOT_POSDEF
                       ? "a Cholesky factorisation met a matrix that is not positive definite"
                       : "a Cholesky factorisation ran out of memory");
  }

  const int* first_column = static_cast<const int*>(factor->super);
  const int* first_row = static_cast<const int*>(factor->pi);
  const int* first_value = static_cast<const int*>(factor->px);
  for (std::size_t s = 0; s < factor->nsuper; ++s) {
    receive({static_cast<const int*>(factor->s) + first_row[s],
             static_cast<unsigned>(first_row[s + 1] - first_row[s]),
             static_cast<unsigned>(first_column[s + 1] - first_column[s]),
             static_cast<const double*>(factor->x) + first_value[s]});
  }
  return order;
}

}  // namespace efflux
