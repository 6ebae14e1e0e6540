#include <efflux/linear/incomplete_lu.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace efflux {
namespace {

/// Entries of the factors below this, relative to their pivots, cost more than they gain.
constexpr float drop_tolerance = 0.015F;
/// Those below this, relative to the matrix's diagonal, take no part in the elimination either.
constexpr float early_drop = 0.01F;

/// Sound factors have 10 to 200, and unstable ones soon overflow.
constexpr double greatest_magnification = 1000;

/// The rows of L (with a unit diagonal) and U, in one array.
template <typename Entry>
struct Factors {
  std::vector<Entry> entries;
  std::vector<std::size_t> row_start{0};
  std::vector<std::size_t> pivot;
  std::vector<float> diagonals;  ///< of the matrix

  /// Takes a row that is sorted by column. `dense` is scratch, where fill outside the pattern
  /// lands.
  void eliminate_last_row(float dominance, std::vector<float>& dense) {
    const unsigned i = pivot.size();
    const std::size_t begin = row_start.back();
    float rest = 0;
    for (std::size_t k = begin; k < entries.size(); ++k) {
      dense[entries[k].column] = entries[k].value;
      rest += dominance == 0 || entries[k].column == i ? 0 : std::abs(entries[k].value);
    }
    if (dominance > 0) {
      dense[i] = std::max(dense[i], dominance * rest);
    }
    const float diagonal = std::abs(dense[i]);
    const float least = early_drop * early_drop * diagonal;
    std::size_t k = begin;
    std::size_t kept = begin;
    for (; entries[k].column < i; ++k) {
      const unsigned j = entries[k].column;
      const float multiple = dense[j] / entries[pivot[j]].value;
      if (multiple * dense[j] > least) {
        entries[kept++] = {j, multiple};
        for (std::size_t m = pivot[j] + 1; m < row_start[j + 1]; ++m) {
          dense[entries[m].column] -= multiple * entries[m].value;
        }
      }
    }
    // A pivot that has all but vanished would make the solves unstable.
    pivot.push_back(kept);
    entries[kept++] = {i, dense[i] > 0.02F * diagonal ? dense[i] : diagonal};
    for (++k; k < entries.size(); ++k) {
      if (const unsigned j = entries[k].column; dense[j] * dense[j] > least * diagonals[j]) {
        entries[kept++] = {j, dense[j]};
      }
    }
    entries.resize(kept);
    row_start.push_back(kept);
  }
};

}  // namespace

IncompleteLu::IncompleteLu(const LocalMatrix<float>& matrix)
    : nodes_(matrix.nodes), order_(nodes_.by_place) {
  const std::vector<bool> is_shared = nodes_.shared();
  n_inner_ = std::stable_partition(order_.begin(), order_.end(),
                                   [&](unsigned node) { return !is_shared[node]; }) -
             order_.begin();
  Vector diagonal(nodes_.n_local);
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    diagonal[node] = std::abs(matrix.values[matrix.position(node, node)]);
  }
  Vector total = diagonal;
  nodes_.sum_copies(total);
  for (unsigned i = n_inner_; i < order_.size(); ++i) {
    share_.push_back(diagonal[order_[i]] / total[order_[i]]);
  }
  // A rank may have just a corner of a coarse face, through its hanging nodes. That leaves the
  // face's nodes all but free in its own matrix, so they borrow from the other ranks' diagonals.
  constexpr double borrowed_share = 0.4;
  borrowed_.resize(nodes_.n_local);
  for (const Nodes::Link& link : nodes_.links) {
    if (link.weight != 1) {
      borrowed_[link.master] = borrowed_share * (total[link.master] - diagonal[link.master]);
    }
  }
  const Vector row_sizes = matrix.row_sizes();
  for (const float dominance : {0.0F, 0.2F, 0.4F, 0.7F, 1.0F}) {
    factorize(matrix, dominance);
    if (magnification(row_sizes) < greatest_magnification) {
      break;
    }
  }
}

double IncompleteLu::magnification(const Vector& row_sizes) {
  Vector x = row_sizes;
  std::minstd_rand signs;
  for (double& entry : x) {
    entry *= signs() % 2 == 0 ? 1 : -1;
  }
  solve<1>(x.data(), x.data(), [] {});
  double largest = 0;
  for (const double entry : x) {
    largest = std::isnan(entry) ? HUGE_VAL : std::max(largest, std::abs(entry));
  }
  return largest;
}

void IncompleteLu::factorize(const LocalMatrix<float>& matrix, float dominance) {
  lower_ = border_ = upper_ = {};
  inverse_pivot_.clear();
  const unsigned size = nodes_.n_local;
  std::vector<unsigned> place(size);
  for (unsigned i = 0; i < size; ++i) {
    place[order_[i]] = i;
  }

  Factors<Entry> factors;
  std::vector<Entry>& entries = factors.entries;
  entries.reserve(matrix.columns.size());
  std::vector<float> dense(size);
  for (const unsigned node : order_) {
    factors.diagonals.push_back(std::abs(matrix.values[matrix.position(node, node)]));
  }
  const auto by_column = [](const Entry& a, const Entry& b) { return a.column < b.column; };
  for (const unsigned node : order_) {
    const std::size_t end = matrix.row_start[node + 1];
    for (std::size_t k = matrix.row_start[node]; k < end; ++k) {
      const unsigned column = matrix.columns[k];
      entries.push_back({place[column], matrix.values[k] + (column == node ? borrowed_[node] : 0)});
    }
    if (const auto row = entries.begin() + factors.row_start.back();
        !std::is_sorted(row, entries.end(), by_column)) {
      std::sort(row, entries.end(), by_column);
    }
    factors.eliminate_last_row(dominance, dense);
    inverse_pivot_.push_back(1 / entries[factors.pivot.back()].value);
  }

  // Within a row, the unknowns that were solved last come last.
  const auto keep = [&](Triangle& triangle, unsigned i, auto first, auto last, float factor) {
    const std::size_t before = triangle.entries.size();
    for (; first != last; ++first) {
      const unsigned j = first->column;
      const float value = factor * first->value;
      if (value * value * (inverse_pivot_[std::max(i, j)] / inverse_pivot_[std::min(i, j)]) >
          drop_tolerance * drop_tolerance) {
        triangle.entries.push_back({j, value});
      }
    }
    triangle.row_length.push_back(triangle.entries.size() - before);
  };
  lower_.entries.reserve(entries.size() / 2);
  upper_.entries.reserve(entries.size() / 2);
  const auto at = [&](std::size_t k) { return entries.begin() + k; };
  for (unsigned i = 0; i < size; ++i) {
    auto first = at(factors.row_start[i]);
    if (i >= n_inner_) {
      const auto shared =
          std::lower_bound(first, at(factors.pivot[i]), Entry{n_inner_, 0}, by_column);
      keep(border_, i, std::exchange(first, shared), shared, 1);
    }
    keep(lower_, i, first, at(factors.pivot[i]), 1);
  }
  for (unsigned i = size; i-- > 0;) {
    keep(upper_, i, std::make_reverse_iterator(at(factors.row_start[i + 1])),
         std::make_reverse_iterator(at(factors.pivot[i] + 1)), inverse_pivot_[i]);
  }
}

template <unsigned components, typename Exchange>
void IncompleteLu::solve(const double* right_side, double* solution, const Exchange& exchange) {
  constexpr unsigned width = components == 3 ? 4 : components;
  using Value = std::conditional_t<components == 1, double, Pack<double, std::max(width, 2U)>>;
  const std::size_t size = nodes_.n_local;
  const std::size_t n_inner = n_inner_;
  padded_.resize(size * width);
  double* const work = padded_.data();
  const unsigned* const order = order_.data();

  const auto read = [order](const double* vector, std::size_t i) {
    const double* const source = vector + std::size_t{order[i]} * components;
    if constexpr (components == 3) {
      return Value{source[0], source[1], source[2], 0};
    } else {
      return load<Value>(source);
    }
  };
  const auto write = [order, solution](const Value& value, std::size_t i) {
    std::memcpy(solution + std::size_t{order[i]} * components, &value, components * sizeof(double));
  };
  const auto share = [&](std::size_t i) { return double{share_[i - n_inner]}; };
  const auto substitute = [work](Value sum, const Entry*& entry, unsigned length) {
    for (const Entry* const end = entry + length; entry != end; ++entry) {
      sum -= double{entry->value} * load<Value>(work + std::size_t{entry->column} * width);
    }
    return sum;
  };
  const Entry* lower = lower_.entries.data();
  const Entry* border = border_.entries.data();
  const Entry* upper = upper_.entries.data();
  const auto backward = [&](std::size_t i) {
    const Value result = substitute(double{inverse_pivot_[i]} * load<Value>(work + i * width),
                                    upper, upper_.row_length[size - 1 - i]);
    store(result, work + i * width);
    return result;
  };

  for (std::size_t i = 0; i < n_inner; ++i) {
    store(substitute(read(right_side, i), lower, lower_.row_length[i]), work + i * width);
  }
  for (std::size_t i = n_inner; i < size; ++i) {
    write(substitute(share(i) * read(right_side, i), border, border_.row_length[i - n_inner]), i);
  }
  exchange();
  for (std::size_t i = n_inner; i < size; ++i) {
    store(substitute(share(i) * read(solution, i), lower, lower_.row_length[i]), work + i * width);
  }
  for (std::size_t i = size; i-- > n_inner;) {
    write(share(i) * backward(i), i);
  }
  exchange();
  for (std::size_t i = n_inner; i < size; ++i) {
    store(read(solution, i), work + i * width);
  }
  for (std::size_t i = n_inner; i-- > 0;) {
    write(backward(i), i);
  }
}

void IncompleteLu::apply(const Vector& right_side, Vector& solution) {
  solution.resize(right_side.size());
  const unsigned components = nodes_.components(right_side);
  const auto exchange = [&] { nodes_.sum_copies(solution); };
  if (components == 1) {
    solve<1>(right_side.data(), solution.data(), exchange);
  } else if (components == 2) {
    solve<2>(right_side.data(), solution.data(), exchange);
  } else {
    solve<3>(right_side.data(), solution.data(), exchange);
  }
}

}  // namespace efflux
