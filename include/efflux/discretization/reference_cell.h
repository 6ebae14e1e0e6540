#pragma once

#include <array>

namespace efflux {

constexpr unsigned power(unsigned base, unsigned exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

/// Digit `d` of `index` in the given base: the place along axis d of a node or a Gauss point.
constexpr unsigned digit(unsigned index, unsigned d, unsigned base = 3) {
  return index / power(base, d) % base;
}

/// Gauss points in a cell, and also its Q2 nodes.
template <int dim>
inline constexpr unsigned n_points = power(3, dim);

/// The three-point Gauss rule on [0, 1].
inline constexpr double gauss_offset = 0.38729833462074168852;  // sqrt(15) / 10
inline constexpr std::array<double, 3> gauss_points{0.5 - gauss_offset, 0.5, 0.5 + gauss_offset};

template <int dim>
inline constexpr auto gauss_weights = [] {
  std::array<double, n_points<dim>> weights{};
  for (unsigned q = 0; q < weights.size(); ++q) {
    weights[q] = 1;
    for (unsigned d = 0; d < dim; ++d) {
      weights[q] *= digit(q, d) == 1 ? 8.0 / 18 : 5.0 / 18;
    }
  }
  return weights;
}();

/// The Q2 node that lies at a cell's Q1 node.
constexpr unsigned corner_node(unsigned vertex) {
  return 2 * (vertex % 2) + 6 * (vertex / 2 % 2) + 18 * (vertex / 4);
}

/// Whether a node of the given degree lies on side 2d + s, where coordinate d equals s.
constexpr bool is_on_side(unsigned node, unsigned side, unsigned degree) {
  return digit(node, side / 2, degree + 1) == degree * (side % 2);
}

}  // namespace efflux
