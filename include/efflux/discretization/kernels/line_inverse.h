#pragma once

#include <array>
#include <cstddef>

// The inverse of a Q2 hexahedron's matrix, where that is a product of one matrix for each axis.

namespace efflux {

template <typename Real>
using LineInverse = std::array<std::array<Real, 3>, 3>;

/// factor (M + s K + a C)^-1, for the mass, stiffness and convection matrices of a line with the
/// nodes 0, 1/2 and 1. C is the skew part of convection.
template <typename Real>
[[gnu::always_inline]] inline LineInverse<Real> line_inverse(const Real& s, const Real& a,
                                                             const Real& factor) {
  const Real end = 4.0F / 30 + 7.0F / 3 * s;
  const Real middle = 16.0F / 30 + 16.0F / 3 * s;
  const Real near = 2.0F / 30 - 8.0F / 3 * s;
  const Real far = -1.0F / 30 + 1.0F / 3 * s;
  const Real skew = 2.0F / 3 * a;
  const LineInverse<Real> m{{{end, near + skew, far - 0.25F * skew},
                             {near - skew, middle, near + skew},
                             {far + 0.25F * skew, near - skew, end}}};
  LineInverse<Real> result;
  for (unsigned k = 0; k < 9; ++k) {
    const auto at = [&](unsigned down, unsigned right) {
      return m[(k / 3 + down) % 3][(k + right) % 3];
    };
    result[k % 3][k / 3] = at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
  }
  const Real scale =
      factor / (result[0][0] * m[0][0] + result[0][1] * m[1][0] + result[0][2] * m[2][0]);
  for (unsigned k = 0; k < 9; ++k) {
    result[k / 3][k % 3] *= scale;
  }
  return result;
}

/// Applies it along the axis whose nodes are `stride` apart, to each component of a cell's values.
template <unsigned stride, typename Real, typename Values>
[[gnu::always_inline]] inline void sweep_lines(const LineInverse<Real>& matrix, Values& values) {
  for (Real* const component : values) {
    for (unsigned n = 0; n < 9; ++n) {
      Real* const line = component + n % stride + std::size_t{n} / stride * 3 * stride;
      const std::array<Real, 3> x{line[0], line[stride], line[2 * std::size_t{stride}]};
      for (std::size_t i = 0; i < 3; ++i) {
        line[i * stride] = matrix[i][0] * x[0] + matrix[i][1] * x[1] + matrix[i][2] * x[2];
      }
    }
  }
}

/// The sum of the magnitudes in row i of the unit cell's mass matrix.
constexpr double row_mass(unsigned i) {
  constexpr std::array of_line{7.0 / 30, 20.0 / 30, 7.0 / 30};
  return of_line[i % 3] * of_line[i / 3 % 3] * of_line[i / 9];
}

}  // namespace efflux
