#include <efflux/solvers/incomplete_lu.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace efflux {
namespace {

/// Entries of the factors below this, relative to their pivots, cost more than they gain.
constexpr float drop_tolerance = 0.015F;

/// Sound factors have 10 to 200, and unstable ones soon overflow.
constexpr double greatest_magnification = 1000;

/// The rows of L (with a unit diagonal) and U, in one array.
template <typename Entry>
struct Factors {
  std::vector<Entry> entries;
  std::vector<std::size_t> row_start{0};
  std::vector<std::size_t> pivot;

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
    std::size_t k = begin;
    for (; entries[k].column < i; ++k) {
      const unsigned j = entries[k].column;
      const float multiple = dense[j] /= entries[pivot[j]].value;
      for (std::size_t m = pivot[j] + 1; m < row_start[j + 1]; ++m) {
        dense[entries[m].column] -= multiple * entries[m].value;
      }
    }
    pivot.push_back(k);
    row_start.push_back(entries.size());
    // A pivot that has all but vanished would make the solves unstable.
    if (!(dense[i] > 0.02F * diagonal)) {
      dense[i] = diagonal;
    }
    for (k = begin; k < entries.size(); ++k) {
      entries[k].value = dense[entries[k].column];
    }
  }
};

}  // namespace

IncompleteLu::IncompleteLu(const LocalMatrix<float>& matrix) : nodes_(matrix.nodes) {
  Vector diagonal(nodes_.n_local);
  for (unsigned node = 0; node < nodes_.n_local; ++node) {
    diagonal[node] = std::abs(matrix.values[matrix.position(node, node)]);
  }
  Vector total = diagonal;
  nodes_.sum_copies(total);
  for (const unsigned node : nodes_.by_place) {
    share_.push_back(diagonal[node] / total[node]);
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
  solve<1>(x.data(), x.data());
  double largest = 0;
  for (const double entry : x) {
    largest = std::isnan(entry) ? HUGE_VAL : std::max(largest, std::abs(entry));
  }
  return largest;
}

void IncompleteLu::factorize(const LocalMatrix<float>& matrix, float dominance) {
  lower_ = upper_ = {};
  inverse_pivot_.clear();
  const unsigned size = nodes_.n_local;
  std::vector<unsigned> place(size);
  for (unsigned i = 0; i < size; ++i) {
    place[nodes_.by_place[i]] = i;
  }

  Factors<Entry> factors;
  std::vector<Entry>& entries = factors.entries;
  entries.reserve(matrix.columns.size());
  std::vector<float> dense(size);
  for (const unsigned node : nodes_.by_place) {
    const std::size_t end = matrix.row_start[node + 1];
    for (std::size_t k = matrix.row_start[node]; k < end; ++k) {
      entries.push_back({place[matrix.columns[k]], matrix.values[k]});
    }
    if (matrix.columns[end - 1] >= nodes_.n_owned) {  // only ghosts are out of place
      std::sort(entries.begin() + factors.row_start.back(), entries.end(),
                [](const Entry& a, const Entry& b) { return a.column < b.column; });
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
    keep(lower_, i, at(factors.row_start[i]), at(factors.pivot[i]), 1);
  }
  for (unsigned i = size; i-- > 0;) {
    keep(upper_, i, std::make_reverse_iterator(at(factors.row_start[i + 1])),
         std::make_reverse_iterator(at(factors.pivot[i] + 1)), inverse_pivot_[i]);
  }
}

template <unsigned components>
void IncompleteLu::solve(const double* right_side, double* solution) {
  constexpr unsigned width = components == 3 ? 4 : components;
  using Value = std::conditional_t<components == 1, double, Pack<double, std::max(width, 2U)>>;
  const unsigned size = nodes_.n_local;
  padded_.resize(std::size_t{size} * width);
  double* const work = padded_.data();
  const unsigned* const order = nodes_.by_place.data();

  const auto substitute = [work](Value sum, const Entry*& entry, unsigned length) {
    for (const Entry* const end = entry + length; entry != end; ++entry) {
      sum -= double{entry->value} * load<Value>(work + std::size_t{entry->column} * width);
    }
    return sum;
  };
  const Entry* entry = lower_.entries.data();
  for (std::size_t i = 0; i < size; ++i) {
    const double* const source = right_side + std::size_t{order[i]} * components;
    Value given{};
    if constexpr (components == 3) {
      given = Value{source[0], source[1], source[2], 0};
    } else {
      given = load<Value>(source);
    }
    store(substitute(double{share_[i]} * given, entry, lower_.row_length[i]), work + i * width);
  }
  entry = upper_.entries.data();
  for (std::size_t i = size; i-- > 0;) {
    const Value scaled = double{inverse_pivot_[i]} * load<Value>(work + i * width);
    const Value result = substitute(scaled, entry, upper_.row_length[size - 1 - i]);
    store(result, work + i * width);
    const Value weighted = double{share_[i]} * result;
    std::memcpy(solution + std::size_t{order[i]} * components, &weighted,
                components * sizeof(double));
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
