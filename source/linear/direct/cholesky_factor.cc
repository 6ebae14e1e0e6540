#include <efflux/linear/direct/cholesky_factor.h>

#include <deal.II/lac/lapack_templates.h>

namespace efflux {
namespace {

/// Calls action(std::integral_constant<unsigned, n>), so that loops over n can be unrolled.
template <unsigned largest, typename Action>
[[gnu::always_inline]] inline void with_constant(unsigned n, const Action& action) {
  if (n == largest) {
    action(std::integral_constant<unsigned, largest>());
  } else if constexpr (largest > 1) {
    with_constant<largest - 1>(n, action);
  }
}

template <typename Number>
Simd load_as_double(const Number* source) {
  return from_lanes([source](unsigned lane) { return double{source[lane]}; });
}

using Pair = Pack<double, 2>;

/// The entries of x at `width` rows, of which each even one is followed by the next unknown.
template <unsigned width>
[[gnu::always_inline]] inline Pack<double, width> load_pairs(const double* x,
                                                             const unsigned* rows) {
  if constexpr (width == 2) {
    return load<Pair>(x + rows[0]);
  } else {
    return joined(load_pairs<width / 2>(x, rows), load_pairs<width / 2>(x, rows + width / 2),
                  std::make_index_sequence<width>());
  }
}

/// Adds L L^T of a supernode's columns from `first` on, whose rows are all kept.
void add_outer_products(const Supernode& node, unsigned first, unsigned n_eliminated,
                        std::size_t n_kept, Vector& schur) {
  const int n_rows = node.n_rows - first;
  const int n_columns = node.n_columns - first;
  Vector factor(static_cast<std::size_t>(n_rows) * n_columns);
  for (std::size_t j = 0; j < node.n_columns - first; ++j) {
    std::copy_n(node.values + (first + j) * node.n_rows + first + j, n_rows - j,
                &factor[j * n_rows + j]);
  }
  Vector product(static_cast<std::size_t>(n_rows) * n_rows);
  const double one = 1;
  dealii::syrk("L", "N", &n_rows, &n_columns, &one, factor.data(), &n_rows, &one, product.data(),
               &n_rows);
  const int* const rows = node.rows + first;
  for (std::size_t a = 0; a < node.n_rows - first; ++a) {
    for (std::size_t b = 0; b < node.n_rows - first; ++b) {
      schur[(rows[a] - n_eliminated) * n_kept + rows[b] - n_eliminated] +=
          product[std::min(a, b) * n_rows + std::max(a, b)];
    }
  }
}

}  // namespace

template <typename Number>
CholeskyFactor<Number>::CholeskyFactor(unsigned size, std::vector<MatrixEntry> lower,
                                       const std::vector<unsigned>& kept, Vector& schur,
                                       unsigned group_size)
    : n_eliminated_(size - kept.size()), work_(size + 2 * simd_width) {
  // The kept block alone may be singular. Double its diagonal, and take that out of the result.
  const std::size_t n_kept = kept.size();
  set_zero(schur, n_kept * n_kept);
  std::vector<int> place(size, -1);
  for (std::size_t i = 0; i < n_kept; ++i) {
    place[kept[i]] = i;
  }
  for (auto& [row, column, value] : lower) {
    if (row == column && place[row] >= 0) {
      schur[place[row] * (n_kept + 1)] -= value;
      value *= 2;
    }
  }

  order_ = factorize(
      size, std::move(lower), kept,
      [&](const Supernode& node) {
        for (unsigned j = 0; j < node.n_columns;) {
          const unsigned column = node.rows[j];
          const double* values = node.values + std::size_t{j} * node.n_rows;
          if (column < n_eliminated_) {
            const unsigned n_columns =
                std::min({widest, node.n_columns - j, n_eliminated_ - column});
            add_panel(node.rows + j, node.n_rows - j, n_columns, values + j, node.n_rows);
            j += n_columns;
            continue;
          }
          add_outer_products(node, j, n_eliminated_, n_kept, schur);
          break;
        }
      },
      group_size);
  values_.shrink_to_fit();
  blocks_.shrink_to_fit();
}

template <typename Number>
void CholeskyFactor<Number>::add_panel(const int* rows, unsigned n_rows, unsigned n_columns,
                                       const double* values, unsigned stride) {
  const unsigned n_blocks = (n_rows + simd_width - 1) / simd_width;
  bool has_pairs = n_rows % 2 == 0;
  for (unsigned i = 0; has_pairs && i < n_rows; i += 2) {
    has_pairs = rows[i + 1] == rows[i] + 1;
  }
  panels_.push_back({static_cast<unsigned>(rows[0]), n_columns, n_blocks, has_pairs});
  const auto factor = [&](unsigned i, unsigned j) { return values[i + std::size_t{j} * stride]; };
  const std::size_t start = values_.size();
  values_.resize(start + std::size_t{n_blocks} * n_columns * simd_width);
  for (unsigned i = 0; i < n_blocks * simd_width; ++i) {
    if (i % simd_width == 0) {
      blocks_.emplace_back();
    }
    // Padding rows lie beyond the unknowns, and too far from them to pass as contiguous.
    blocks_.back().rows[i % simd_width] = i < n_rows ? rows[i] : work_.size() - 2;
    if (i >= n_rows) {
      continue;
    }
    std::array<double, widest> row{};  // solves row D = e_i or -B_i
    for (unsigned j = n_columns; j-- > 0;) {
      row[j] = i < n_columns ? (i == j ? 1 : 0) : -factor(i, j);
      for (unsigned k = j + 1; k < n_columns; ++k) {
        row[j] -= row[k] * factor(k, j);
      }
      row[j] /= factor(j, j);
      values_[start + (i / simd_width * n_columns + j) * simd_width + i % simd_width] = row[j];
    }
  }
}

template <typename Number>
template <unsigned n_columns>
void CholeskyFactor<Number>::forward_panel(const Panel& panel, const Block* blocks,
                                           const Number* values) {
  double* const x = work_.data();
  std::array<double, n_columns> given;
  for (unsigned j = 0; j < n_columns; ++j) {
    given[j] = std::exchange(x[panel.first_column + j], 0.0);
  }
  for (const Block* block = blocks; block != blocks + panel.n_blocks; ++block) {
    Simd sum{};
    for (unsigned j = 0; j < n_columns; ++j, values += simd_width) {
      sum += given[j] * load_as_double(values);
    }
    if (block->is_contiguous()) {
      store(load(x + block->rows[0]) + sum, x + block->rows[0]);
    } else if (panel.has_pairs) {
#pragma GCC unroll 4
      for (unsigned lane = 0; lane < simd_width; lane += 2) {
        double* const target = x + block->rows[lane];
        store(load<Pair>(target) + Pair{sum[lane], sum[lane + 1]}, target);
      }
    } else {
      for (unsigned lane = 0; lane < simd_width; ++lane) {
        x[block->rows[lane]] += sum[lane];
      }
    }
  }
}

template <typename Number>
template <unsigned n_columns>
void CholeskyFactor<Number>::backward_panel(const Panel& panel, const Block* blocks,
                                            const Number* values) {
  double* const x = work_.data();
  std::array<Simd, n_columns> sums{};
  for (std::size_t b = panel.n_blocks; b-- > 0;) {
    const Block& block = blocks[b];
    const Simd known = block.is_contiguous() ? load(x + block.rows[0])
                       : panel.has_pairs
                           ? load_pairs<simd_width>(x, block.rows.data())
                           : from_lanes([&](unsigned lane) { return x[block.rows[lane]]; });
    for (unsigned j = 0; j < n_columns; ++j) {
      sums[j] += known * load_as_double(values + (b * n_columns + j) * simd_width);
    }
  }
  for (unsigned j = 0; j < n_columns; ++j) {
    x[panel.first_column + j] = lane_sum(sums[j]);
  }
}

template <typename Number>
double* CholeskyFactor<Number>::forward(const Vector& right_side) {
  for (std::size_t i = 0; i < order_.size(); ++i) {
    work_[i] = right_side[order_[i]];
  }
  std::fill(work_.end() - 2, work_.end(), 0.0);  // a solve that failed may have left a NaN
  const Block* blocks = blocks_.data();
  const Number* values = values_.data();
  for (const Panel& panel : panels_) {
    with_constant<widest>(panel.n_columns,
                          [&](auto n) { this->template forward_panel<n>(panel, blocks, values); });
    blocks += panel.n_blocks;
    values += panel.n_blocks * panel.n_columns * simd_width;
  }
  return &work_[n_eliminated_];
}

template <typename Number>
void CholeskyFactor<Number>::backward(Vector& solution) {
  const Block* blocks = blocks_.data() + blocks_.size();
  const Number* values = values_.data() + values_.size();
  for (auto next = panels_.rbegin(); next != panels_.rend(); ++next) {
    const Panel& panel = *next;
    blocks -= panel.n_blocks;
    values -= panel.n_blocks * panel.n_columns * simd_width;
    with_constant<widest>(panel.n_columns,
                          [&](auto n) { this->template backward_panel<n>(panel, blocks, values); });
  }
  solution.resize(order_.size());
  for (std::size_t i = 0; i < order_.size(); ++i) {
    solution[order_[i]] = work_[i];
  }
}

template class CholeskyFactor<float>;
template class CholeskyFactor<double>;

}  // namespace efflux
