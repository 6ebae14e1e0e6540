#include <efflux/linear/direct/condensation.h>

#include <deal.II/lac/lapack_templates.h>

#include <complex>
#include <limits>

namespace efflux {
namespace {

// Dense matrices are stored by columns. One with no stride of its own has no gaps.

template <typename Number>
void copy_block(std::size_t rows, std::size_t columns, const Number* from, std::size_t from_stride,
                Number* to, std::size_t to_stride) {
  for (std::size_t j = 0; j < columns; ++j) {
    std::copy_n(from + j * from_stride, rows, to + j * to_stride);
  }
}

/// C = alpha A B + beta C
template <typename Number>
void multiply_dense(int rows, int columns, int inner, Number alpha, const Number* a,
                    const Number* b, int b_stride, Number beta, Number* c, int c_stride) {
  if (rows > 0 && columns > 0) {
    dealii::gemm("N", "N", &rows, &columns, &inner, &alpha, a, &rows, b, &b_stride, &beta, c,
                 &c_stride);
  }
}

/// y = A x. It fetches ahead, into the next fronts' blocks too, which BLAS cannot know to do.
template <typename Number>
void multiply_dense(std::size_t rows, std::size_t columns, const Number* a, const Number* x,
                    Number* __restrict y) {
  constexpr std::size_t ahead = 4096 / sizeof(Number);
  std::fill_n(y, rows, Number());
  for (std::size_t j = 0; j < columns; ++j, a += rows) {
    for (std::size_t i = 0; i < rows; i += 64 / sizeof(Number)) {
      __builtin_prefetch(a + i + ahead);
    }
    const Number factor = x[j];
    for (std::size_t i = 0; i < rows; ++i) {
      if constexpr (std::is_floating_point_v<Number>) {
        y[i] += factor * a[i];
      } else {  // the operator's care for infinities would keep the loop from being vectorised
        y[i] += Number(factor.real() * a[i].real() - factor.imag() * a[i].imag(),
                       factor.real() * a[i].imag() + factor.imag() * a[i].real());
      }
    }
  }
}

/// y = alpha A^T x + beta y
template <typename Number>
void multiply_transposed(int rows, int columns, Number alpha, const Number* a, const Number* x,
                         Number beta, Number* y) {
  const int step = 1;
  if (rows > 0 && columns > 0) {
    dealii::gemv("T", &rows, &columns, &alpha, a, &rows, x, &step, &beta, y, &step);
  }
}

/// Inverts the pivots' block of a front in place.
template <typename Number>
class BlockInverter {
 public:
  void operator()(int size, Number* block) {
    constexpr auto epsilon = std::numeric_limits<decltype(std::abs(Number()))>::epsilon();
    const int work_size = 64 * size;
    swaps_.resize(size);
    work_.resize(std::max<std::size_t>(work_.size(), work_size));
    int info = 0;
    dealii::getrf(&size, &size, block, &size, swaps_.data(), &info);
    for (std::size_t k = 0; k < swaps_.size(); ++k) {
      Number& pivot = block[k * (size + 1)];
      pivot = std::abs(pivot) < 10 * epsilon ? std::sqrt(epsilon) : pivot;
    }
    dealii::getri(&size, block, &size, swaps_.data(), work_.data(), &work_size, &info);
  }

 private:
  std::vector<int> swaps_;
  std::vector<Number> work_;
};

std::size_t n_others(const Front& front) {
  return front.unknowns.size() - front.n_pivots;
}

}  // namespace

template <typename Number>
Condensation<Number>::Condensation(const std::vector<std::vector<unsigned>>& elements,
                                   const std::vector<bool>& is_kept, const SparsePattern& pattern)
    : fronts_(plan_fronts(elements, is_kept)), n_unknowns_(is_kept.size()) {
  lay_out_factors();
  find_places(pattern);
}

/// Each half of a solve reads its part of the factors from the first entry to the last.
template <typename Number>
void Condensation<Number>::lay_out_factors() {
  std::vector<std::size_t> stack_tops{0};
  for (const Front& front : fronts_) {
    const std::size_t size = front.unknowns.size();
    const std::size_t pivots = front.n_pivots;
    blocks_.push_back({factor_size_, 0, factor_size_ + pivots * pivots});
    factor_size_ += pivots * size;
    widest_ = std::max(widest_, size);
    operations_ += 2.0 * pivots * (size * n_others(front) + pivots * pivots);
    stack_tops.resize(stack_tops.size() - front.n_children);
    if (!front.is_root) {
      stack_tops.push_back(stack_tops.back() + n_others(front) * n_others(front));
      stack_size_ = std::max(stack_size_, stack_tops.back());
    }
  }
  for (std::size_t index = fronts_.size(); index-- > 0;) {
    blocks_[index].b = factor_size_;
    factor_size_ += fronts_[index].n_pivots * n_others(fronts_[index]);
  }
}

/// An entry goes to the front that eliminates the earlier of its two unknowns.
template <typename Number>
void Condensation<Number>::find_places(const SparsePattern& pattern) {
  std::vector<unsigned> front_of(n_unknowns_, fronts_.size());
  std::vector<unsigned> pivot_number(n_unknowns_);
  for (unsigned index = 0; index < fronts_.size(); ++index) {
    for (unsigned k = 0; k < fronts_[index].n_pivots; ++k) {
      front_of[fronts_[index].unknowns[k]] = index;
      pivot_number[fronts_[index].unknowns[k]] = k;
    }
  }
  // Entries come in runs of neighbouring unknowns, so the search begins beside its last result.
  std::size_t last = 0;
  const auto among_others = [&last](const Front& front, unsigned unknown) {
    const unsigned* const others = front.unknowns.data() + front.n_pivots;
    const std::size_t count = n_others(front);
    const std::size_t guess = last < count ? last + unknown - others[last] : count;
    last = guess < count && others[guess] == unknown
               ? guess
               : std::lower_bound(others, others + count, unknown) - others;
    return last;
  };
  places_.reserve(factor_size_);
  pattern([&](unsigned row, unsigned column) {
    const unsigned index = std::min(front_of[row], front_of[column]);
    if (index == fronts_.size()) {
      places_.push_back(factor_size_ + kept_entries_.size());
      kept_entries_.push_back({row, column});
      return;
    }
    const Front& front = fronts_[index];
    const auto [a, b, c] = blocks_[index];
    const std::size_t pivots = front.n_pivots;
    if (front_of[row] != index) {
      places_.push_back(c + among_others(front, row) + n_others(front) * pivot_number[column]);
    } else if (front_of[column] != index) {
      places_.push_back(b + pivot_number[row] + pivots * among_others(front, column));
    } else {
      places_.push_back(a + pivot_number[row] + pivots * pivot_number[column]);
    }
  });
}

template <typename Number>
double Condensation<Number>::bytes() const {
  const std::size_t size = factor_size_ + kept_entries_.size();
  return size > std::numeric_limits<unsigned>::max()
             ? HUGE_VAL
             : sizeof(Number) * (size + stack_size_ + widest_ * widest_);
}

template <typename Number>
void Condensation<Number>::for_each_schur_entry(const EntryVisit& visit) const {
  for (const auto& [row, column] : kept_entries_) {
    visit(row, column);
  }
  for (const Front& front : fronts_) {
    for (std::size_t j = front.n_pivots; front.is_root && j < front.unknowns.size(); ++j) {
      for (std::size_t i = front.n_pivots; i < front.unknowns.size(); ++i) {
        visit(front.unknowns[i], front.unknowns[j]);
      }
    }
  }
}

template <typename Number>
ValueSink<Number> Condensation<Number>::clear() {
  factors_.assign(factor_size_ + kept_entries_.size(), Number());
  return ValueSink<Number>(factors_.data(), places_.data());
}

template <typename Number>
std::vector<Number> Condensation<Number>::factorize() {
  std::vector<Number> schur(factors_.begin() + factor_size_, factors_.end());
  Array<Number> dense(widest_ * widest_);
  Array<Number> stack;  // what the fronts in `waiting` leave to their parents
  stack.reserve(stack_size_);
  std::vector<const Front*> waiting;
  std::vector<unsigned> place(n_unknowns_);
  std::vector<unsigned> places;
  BlockInverter<Number> invert;

  for (std::size_t index = 0; index < fronts_.size(); ++index) {
    const Front& front = fronts_[index];
    const std::size_t size = front.unknowns.size();
    const std::size_t pivots = front.n_pivots;
    const std::size_t others = n_others(front);
    Number* const a = factors_.data() + blocks_[index].a;
    Number* const b = factors_.data() + blocks_[index].b;
    Number* const c = factors_.data() + blocks_[index].c;
    Number* const left = dense.data();
    Number* const right = left + size * pivots;
    std::fill_n(right, size * others, Number());
    copy_block(pivots, pivots, a, pivots, left, size);
    copy_block(pivots, others, b, pivots, right, size);
    copy_block(others, pivots, c, others, left + pivots, size);

    for (unsigned k = 0; k < size; ++k) {
      place[front.unknowns[k]] = k;
    }
    for (unsigned count = 0; count < front.n_children; ++count, waiting.pop_back()) {
      const Front& child = *waiting.back();
      places.resize(n_others(child));
      std::transform(child.unknowns.begin() + child.n_pivots, child.unknowns.end(), places.begin(),
                     [&](unsigned unknown) { return place[unknown]; });
      const std::size_t start = stack.size() - places.size() * places.size();
      const Number* source = stack.data() + start;
      for (const unsigned column : places) {
        for (const unsigned row : places) {
          left[size * column + row] += *source++;
        }
      }
      stack.resize(start);
    }

    copy_block(pivots, pivots, left, size, a, pivots);
    copy_block(others, pivots, left + pivots, size, c, others);
    invert(pivots, a);
    multiply_dense<Number>(pivots, others, pivots, 1, a, right, size, 0, b, pivots);
    multiply_dense<Number>(others, others, pivots, -1, c, b, pivots, 1, right + pivots, size);

    for (std::size_t j = 0; j < others; ++j) {
      const Number* const column = right + size * j + pivots;
      if (front.is_root) {
        schur.insert(schur.end(), column, column + others);
      } else {
        stack.insert(stack.end(), column, column + others);
      }
    }
    if (!front.is_root) {
      waiting.push_back(&front);
    }
  }
  return schur;
}

template <typename Number>
void Condensation<Number>::forward(Array<Number>& x) const {
  std::vector<Number> given(widest_);
  std::vector<Number> found(widest_);
  for (std::size_t index = 0; index < fronts_.size(); ++index) {
    const Front& front = fronts_[index];
    const unsigned pivots = front.n_pivots;
    for (unsigned k = 0; k < pivots; ++k) {
      given[k] = x[front.unknowns[k]];
    }
    multiply_dense(pivots, pivots, factors_.data() + blocks_[index].a, given.data(), found.data());
    multiply_dense(n_others(front), pivots, factors_.data() + blocks_[index].c, found.data(),
                   found.data() + pivots);
    for (unsigned k = 0; k < front.unknowns.size(); ++k) {
      Number& entry = x[front.unknowns[k]];
      entry = k < pivots ? found[k] : entry - found[k];
    }
  }
}

template <typename Number>
void Condensation<Number>::backward(Array<Number>& x) const {
  std::vector<Number> given(widest_);
  std::vector<Number> found(widest_);
  for (std::size_t index = fronts_.size(); index-- > 0;) {
    const Front& front = fronts_[index];
    const unsigned pivots = front.n_pivots;
    std::transform(front.unknowns.begin() + pivots, front.unknowns.end(), given.begin(),
                   [&](unsigned unknown) { return x[unknown]; });
    multiply_dense(pivots, n_others(front), factors_.data() + blocks_[index].b, given.data(),
                   found.data());
    for (unsigned k = 0; k < pivots; ++k) {
      x[front.unknowns[k]] -= found[k];
    }
  }
}

template <typename Number>
void Condensation<Number>::forward_transposed(Array<Number>& x) const {
  std::vector<Number> values(widest_);
  for (std::size_t index = 0; index < fronts_.size(); ++index) {
    const Front& front = fronts_[index];
    std::transform(front.unknowns.begin(), front.unknowns.end(), values.begin(),
                   [&](unsigned unknown) { return x[unknown]; });
    multiply_transposed<Number>(front.n_pivots, n_others(front), -1,
                                factors_.data() + blocks_[index].b, values.data(), 1,
                                values.data() + front.n_pivots);
    for (std::size_t k = front.n_pivots; k < front.unknowns.size(); ++k) {
      x[front.unknowns[k]] = values[k];
    }
  }
}

template <typename Number>
void Condensation<Number>::backward_transposed(Array<Number>& x) const {
  std::vector<Number> values(widest_);
  std::vector<Number> found(widest_);
  for (std::size_t index = fronts_.size(); index-- > 0;) {
    const Front& front = fronts_[index];
    const unsigned pivots = front.n_pivots;
    std::transform(front.unknowns.begin(), front.unknowns.end(), values.begin(),
                   [&](unsigned unknown) { return x[unknown]; });
    multiply_transposed<Number>(n_others(front), pivots, -1, factors_.data() + blocks_[index].c,
                                values.data() + pivots, 1, values.data());
    multiply_transposed<Number>(pivots, pivots, 1, factors_.data() + blocks_[index].a,
                                values.data(), 0, found.data());
    for (unsigned k = 0; k < pivots; ++k) {
      x[front.unknowns[k]] = found[k];
    }
  }
}

template class Condensation<float>;
template class Condensation<double>;
template class Condensation<std::complex<double>>;

}  // namespace efflux
