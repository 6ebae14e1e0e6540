#pragma once

#include <efflux/base/simd.h>
#include <efflux/discretization/reference_cell.h>

/// Sum factorisation: an operation on a cell is a sweep of one on three values along each axis.
namespace efflux::line {

using Three = std::array<Simd, 3>;
inline constexpr double g = gauss_offset;

/// From the nodes at 0, 1/2 and 1 to the Gauss points. Degree 1 has no middle node.
template <int degree>
struct Interpolate {
  [[gnu::always_inline]] static Three apply(const Three& x) {
    const Simd odd = x[2] - x[0];
    const Simd middle = degree == 1 ? 0.5 * (x[0] + x[2]) : x[1];
    const Simd even = degree == 1 ? middle : 0.3 * (x[0] + x[2]) + 0.4 * x[1];
    return {even - g * odd, middle, even + g * odd};
  }
  [[gnu::always_inline]] static Three transposed(const Three& y) {
    const Simd odd = y[2] - y[0];
    const Simd ends = y[0] + y[2];
    const Simd even = degree == 1 ? 0.5 * (ends + y[1]) : 0.3 * ends;
    return {even - g * odd, degree == 1 ? Simd{} : y[1] + 0.4 * ends, even + g * odd};
  }
};

/// From values at the Gauss points to derivatives there.
struct Differentiate {
  [[gnu::always_inline]] static Three apply(const Three& x) {
    const Simd slope = (0.5 / g) * (x[2] - x[0]);
    const Simd bend = x[0] + x[2] - 2 * x[1];
    return {slope - (1 / g) * bend, slope, slope + (1 / g) * bend};
  }
  [[gnu::always_inline]] static Three transposed(const Three& y) {
    const Simd slope = y[0] + y[1] + y[2];
    const Simd bend = (1 / g) * (y[2] - y[0]);
    return {bend - (0.5 / g) * slope, -2 * bend, bend + (0.5 / g) * slope};
  }
};

/// Applies `operation` to every line along `axis`. Input and output may be the same.
template <int dim, Three operation(const Three&), bool adding = false>
[[gnu::always_inline]] inline void sweep(unsigned axis, const Simd* in, Simd* out) {
  const unsigned stride = axis == 0 ? 1 : axis == 1 ? 3 : 9;
#pragma GCC unroll 9
  for (unsigned n = 0; n < n_points<dim - 1>; ++n) {
    const unsigned first = n % stride + n / stride * 3 * stride;
    const Three result = operation({in[first], in[first + stride], in[first + 2 * stride]});
#pragma GCC unroll 3
    for (unsigned i = 0; i < 3; ++i) {
      out[first + i * stride] = adding ? out[first + i * stride] + result[i] : result[i];
    }
  }
}

}  // namespace efflux::line
