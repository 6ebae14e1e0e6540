#pragma once

#include <efflux/base/array.h>
#include <efflux/base/simd.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <vector>

namespace efflux {

/// One rank's part of a distributed vector: the entries of the nodes that it owns, then those of
/// its ghost nodes. The components of a node are adjacent.
///
/// The functions in this header treat all entries alike and never communicate. Nodes has the ghost
/// exchange and the global norm.
using Vector = Array<double>;

template <typename Number>
void set_zero(Array<Number>& x, std::size_t size) {
  x.resize(size);
  std::fill(x.begin(), x.end(), Number{});
}

inline void scale(Vector& x, double factor) {
  for (double& entry : x) {
    entry *= factor;
  }
}

/// y += a x
inline void add(Vector& y, double a, const Vector& x) {
  assert(x.size() == y.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    y[i] += a * x[i];
  }
}

// `multiply` and `divide` work entry by entry.
inline void multiply(Vector& x, const Vector& factors) {
  assert(x.size() == factors.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] *= factors[i];
  }
}
inline void divide(Vector& x, const Vector& divisors) {
  assert(x.size() == divisors.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] /= divisors[i];
  }
}

/// z = a x + b y, where z may be x or y
inline void combine(Vector& z, double a, const Vector& x, double b, const Vector& y) {
  assert(x.size() == y.size());
  z.resize(x.size());
  for (std::size_t i = 0; i < z.size(); ++i) {
    z[i] = a * x[i] + b * y[i];
  }
}

/// y += sum_i factors[i] x[i]
inline void add_combination(Vector& y, const std::vector<double>& factors,
                            const std::vector<Vector>& x) {
  assert(factors.size() <= x.size() && (factors.empty() || x.front().size() == y.size()));
  const std::size_t whole = y.size() - y.size() % (2 * simd_width);
  for (std::size_t k = 0; k < whole; k += 2 * simd_width) {
    Simd first = load(&y[k]);
    Simd second = load(&y[k + simd_width]);
    for (std::size_t i = 0; i < factors.size(); ++i) {
      first += factors[i] * load(&x[i][k]);
      second += factors[i] * load(&x[i][k + simd_width]);
    }
    store(first, &y[k]);
    store(second, &y[k + simd_width]);
  }
  for (std::size_t k = whole; k < y.size(); ++k) {
    for (std::size_t i = 0; i < factors.size(); ++i) {
      y[k] += factors[i] * x[i][k];
    }
  }
}

/// y = sum_i factors[i] x[i]
inline void set_combination(Vector& y, const std::vector<double>& factors,
                            const std::vector<Vector>& x) {
  if (factors.size() == 2) {
    combine(y, factors[0], x[0], factors[1], x[1]);
  } else {
    set_zero(y, x.front().size());
    add_combination(y, factors, x);
  }
}

inline double largest_magnitude(const Vector& x) {
  double largest = 0;
  for (const double entry : x) {
    largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

/// Returns the dot product of `size` entries. It accumulates in the precision of Number, so in
/// single precision keep `size` to a few thousand.
template <typename Number>
double dot(const Number* x, const Number* y, std::size_t size) {
  constexpr std::size_t width = sizeof(Simd) / sizeof(Number);
  using Packed = Pack<Number, width>;
  Packed even{};
  Packed odd{};
  std::size_t i = 0;
  for (; i + 2 * width <= size; i += 2 * width) {
    even += load<Packed>(x + i) * load<Packed>(y + i);
    odd += load<Packed>(x + i + width) * load<Packed>(y + i + width);
  }
  double sum = lane_sum<width, Number>(even + odd);
  for (; i < size; ++i) {
    sum += x[i] * y[i];
  }
  return sum;
}

/// Calls action(begin, end) for blocks of [0, size) that fit in the cache, so that several loops
/// within `action` read each vector from memory only once.
template <typename Action>
void in_pieces(std::size_t size, const Action& action) {
  constexpr std::size_t piece = 1024;
  for (std::size_t begin = 0; begin < size; begin += piece) {
    action(begin, std::min(begin + piece, size));
  }
}

}  // namespace efflux
