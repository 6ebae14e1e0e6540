#include <efflux/solvers/incomplete_lu.h>

#include <cmath>

namespace efflux {
namespace {

/// Entries of the factors below this, relative to their pivots, cost more than they gain.
constexpr float drop_tolerance = 0.015F;

/// In place, to L (with a unit diagonal) and U. Returns where each row's pivot is.
std::vector<std::size_t> eliminate(LocalMatrix<float>& matrix) {
  const unsigned size = matrix.nodes.n_local;
  const unsigned* const columns = matrix.columns.data();
  float* const values = matrix.values.data();
  std::vector<std::size_t> pivot(size);
  std::vector<float> row(size);  // fill outside the pattern lands here, and is never used
  for (unsigned i = 0; i < size; ++i) {
    const std::size_t begin = matrix.row_start[i];
    const std::size_t end = matrix.row_start[i + 1];
    for (std::size_t k = begin; k < end; ++k) {
      row[columns[k]] = values[k];
    }
    const float diagonal = std::abs(row[i]);
    for (pivot[i] = begin; columns[pivot[i]] < i; ++pivot[i]) {
      const unsigned j = columns[pivot[i]];
      const float multiple = row[j] /= values[pivot[j]];
      for (std::size_t k = pivot[j] + 1; k < matrix.row_start[j + 1]; ++k) {
        row[columns[k]] -= multiple * values[k];
      }
    }
    // A pivot that has all but vanished would make the solves unstable.
    if (!(row[i] > 0.02F * diagonal)) {
      row[i] = diagonal;
    }
    for (std::size_t k = begin; k < end; ++k) {
      values[k] = row[columns[k]];
    }
  }
  return pivot;
}

}  // namespace

IncompleteLu::IncompleteLu(LocalMatrix<float>& matrix) : nodes_(matrix.nodes) {
  const unsigned size = nodes_.n_local;
  Vector diagonal(size);
  for (unsigned i = 0; i < size; ++i) {
    diagonal[i] = std::abs(*matrix.block(i, i));
  }
  Vector total = diagonal;
  nodes_.sum_copies(total);
  for (unsigned i = 0; i < size; ++i) {
    share_.push_back(diagonal[i] / total[i]);
  }

  const std::vector<std::size_t> pivot = eliminate(matrix);
  for (unsigned i = 0; i < size; ++i) {
    inverse_pivot_.push_back(1 / matrix.values[pivot[i]]);
  }
  const auto keep = [&](Triangle& triangle, unsigned i, std::size_t begin, std::size_t end,
                        float factor) {
    const std::size_t before = triangle.entries.size();
    for (std::size_t n = 0; n < end - begin; ++n) {
      // The nearest rows were solved last, so they come last.
      const std::size_t k = &triangle == &lower_ ? begin + n : end - 1 - n;
      const unsigned j = matrix.columns[k];
      const float value = factor * matrix.values[k];
      const float ratio = inverse_pivot_[i] / inverse_pivot_[j];
      if (value * value * (j < i ? ratio : 1 / ratio) > drop_tolerance * drop_tolerance) {
        triangle.entries.push_back({j, value});
      }
    }
    triangle.row_length.push_back(triangle.entries.size() - before);
  };
  lower_.entries.reserve(matrix.columns.size() / 2);
  upper_.entries.reserve(matrix.columns.size() / 2);
  for (unsigned i = 0; i < size; ++i) {
    keep(lower_, i, matrix.row_start[i], pivot[i], 1);
  }
  for (unsigned i = size; i-- > 0;) {
    keep(upper_, i, pivot[i] + 1, matrix.row_start[i + 1], inverse_pivot_[i]);
  }
}

template <unsigned components>
void IncompleteLu::solve(const double* right_side, double* solution) {
  constexpr unsigned width = components == 3 ? 4 : components;
  using Value = std::conditional_t<components == 1, double, Pack<double, std::max(width, 2U)>>;
  const unsigned size = nodes_.n_local;
  padded_.resize(std::size_t{size} * width);
  double* const work = padded_.data();

  const auto substitute = [work](Value sum, const Entry*& entry, unsigned length) {
    for (const Entry* const end = entry + length; entry != end; ++entry) {
      sum -= double{entry->value} * load<Value>(work + std::size_t{entry->column} * width);
    }
    return sum;
  };
  const Entry* entry = lower_.entries.data();
  for (std::size_t i = 0; i < size; ++i) {
    Value given{};
    if constexpr (components == 3) {
      given = Value{right_side[3 * i], right_side[3 * i + 1], right_side[3 * i + 2], 0};
    } else {
      given = load<Value>(right_side + i * components);
    }
    store(substitute(double{share_[i]} * given, entry, lower_.row_length[i]), work + i * width);
  }
  entry = upper_.entries.data();
  for (std::size_t i = size; i-- > 0;) {
    const Value scaled = double{inverse_pivot_[i]} * load<Value>(work + i * width);
    const Value result = substitute(scaled, entry, upper_.row_length[size - 1 - i]);
    store(result, work + i * width);
    const Value weighted = double{share_[i]} * result;
    std::memcpy(solution + i * components, &weighted, components * sizeof(double));
  }
}

void IncompleteLu::apply(const Vector& right_side, Vector& solution) {
  solution.resize(right_side.size());
  const unsigned components = nodes_.components(right_side);
  if (components == 1) {
    solve<1>(right_side.data(), solution.data());
  } else if (components == 2) {
    solve<2>(right_side.data(), solution.data());
  } else {
    solve<3>(right_side.data(), solution.data());
  }
  nodes_.sum_copies(solution);
}

}  // namespace efflux
