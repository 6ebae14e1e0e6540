#include <efflux/base/ranks.h>
#include <efflux/linear/direct/direct_solver.h>

#include <algorithm>

namespace efflux {

template <typename Number>
DirectSolver<Number>::DirectSolver(const LocalMatrix<double>& matrix, bool couples_components)
    : nodes_(matrix.nodes) {
  const unsigned components = matrix.components;
  const std::vector<bool> is_shared = nodes_.shared();
  const std::vector<unsigned> numbers = nodes_.enumerate(is_shared);
  std::vector<unsigned> kept;
  for (unsigned unknown = 0; unknown < nodes_.n_local * components; ++unknown) {
    if (is_shared[unknown / components]) {
      kept.push_back(unknown);
      shared_numbers_.push_back(numbers[unknown / components] * components + unknown % components);
    }
  }

  std::vector<MatrixEntry> lower;
  const auto is_coupling = [&](int row, int column) {
    const double* const block =
        &matrix.values[matrix.position(row / components, column / components) * components *
                       components];
    return std::any_of(block, block + std::size_t{components} * components,
                       [](double entry) { return entry != 0; });
  };
  matrix.for_each_entry([&](int row, int column, double value) {
    // A chance zero between coupled nodes would split a supernode.
    if (column <= row && (value != 0 || (couples_components && is_coupling(row, column)))) {
      lower.push_back({row, column, value});
    }
  });
  Vector schur;
  ranks::together([&] {
    local_.emplace(nodes_.n_local * components, std::move(lower), kept, schur,
                   couples_components ? components : 1);
  });

  const std::size_t size = nodes_.count_shared() * components;
  Vector dense(size * size);
  for (std::size_t i = 0; i < kept.size(); ++i) {
    for (std::size_t j = 0; j < kept.size(); ++j) {
      dense[shared_numbers_[i] * size + shared_numbers_[j]] = schur[i * kept.size() + j];
    }
  }
  ranks::sum(dense.data(), dense.size());
  std::vector<MatrixEntry> shared_lower;
  for (int row = 0; row < static_cast<int>(size); ++row) {
    for (int column = 0; column <= row; ++column) {
      if (const double value = dense[row * size + column]; value != 0) {
        shared_lower.push_back({row, column, value});
      }
    }
  }
  ranks::together(
      [&] { shared_.emplace(size, std::move(shared_lower), std::vector<unsigned>(), schur); });
  shared_values_.resize(size);
}

template <typename Number>
void DirectSolver<Number>::apply(const Vector& right_side, Vector& solution) {
  if (shared_values_.empty()) {
    local_->forward(right_side);
    local_->backward(solution);
    return;
  }
  // The owner alone brings in a shared node's right side.
  ghost_free_ = right_side;
  std::fill(ghost_free_.begin() + nodes_.owned_size(right_side), ghost_free_.end(), 0.0);
  double* kept = local_->forward(ghost_free_);

  set_zero(shared_values_, shared_values_.size());
  for (std::size_t i = 0; i < shared_numbers_.size(); ++i) {
    shared_values_[shared_numbers_[i]] = kept[i];
  }
  ranks::sum(shared_values_.data(), shared_values_.size());
  shared_->forward(shared_values_);
  shared_->backward(shared_values_);
  for (std::size_t i = 0; i < shared_numbers_.size(); ++i) {
    kept[i] = shared_values_[shared_numbers_[i]];
  }
  local_->backward(solution);
}

template class DirectSolver<float>;
template class DirectSolver<double>;

}  // namespace efflux
