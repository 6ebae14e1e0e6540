#pragma once

#include <array>
#include <cstddef>

// The inverse of a hexahedron's matrix, where that is a product of one matrix for each axis.

namespace efflux {

template <typename Real, std::size_t n>
using LineSquare = std::array<std::array<Real, n>, n>;

/// The mass, stiffness and convection matrices M, K and C of the unit line with n nodes. C is only
/// the skew part of convection.
template <unsigned n>
class LineForms {
 public:
  LineForms();

  /// The sums of the magnitudes in the rows of the unit cube's mass matrix.
  std::array<double, std::size_t{n} * n * n> row_masses{};

  /// factor (M + s K + a C)^-1. The symmetric part is positive definite, so Gauss and Jordan's
  /// elimination needs no pivoting.
  template <typename Real>
  [[gnu::always_inline]] LineSquare<Real, n> inverse(const Real& s, const Real& a,
                                                     const Real& factor) const {
    LineSquare<Real, n> m;
#pragma GCC unroll 25
    for (unsigned k = 0; k < n * n; ++k) {
      m[k / n][k % n] = mass_[k] + stiffness_[k] * s + convection_[k] * a;
    }
#pragma GCC unroll 5
    for (unsigned i = 0; i < n; ++i) {
      const Real scale = 1 / m[i][i];
      m[i][i] = 1 + Real{};
      for (Real& entry : m[i]) {
        entry *= scale;
      }
#pragma GCC unroll 5
      for (unsigned other = 1; other < n; ++other) {
        std::array<Real, n>& row = m[(i + other) % n];
        const Real multiple = row[i];
        row[i] = Real{};
        for (unsigned j = 0; j < n; ++j) {
          row[j] -= multiple * m[i][j];
        }
      }
    }
#pragma GCC unroll 25
    for (unsigned k = 0; k < n * n; ++k) {
      m[k / n][k % n] *= factor;
    }
    return m;
  }

 private:
  using Entries = std::array<float, std::size_t{n} * n>;
  Entries mass_{};
  Entries stiffness_{};
  Entries convection_{};
};

/// Applies a matrix along one axis, to a cell's values.
template <unsigned axis, typename Real, std::size_t n>
[[gnu::always_inline]] inline void sweep_lines(const LineSquare<Real, n>& matrix, Real* values) {
  constexpr std::size_t stride = axis == 0 ? 1 : axis == 1 ? n : n * n;
  for (std::size_t k = 0; k < n * n; ++k) {
    Real* const line = values + k % stride + k / stride * n * stride;
    std::array<Real, n> sums;
#pragma GCC unroll 25
    for (std::size_t entry = 0; entry < n * n; ++entry) {
      const Real term = matrix[entry % n][entry / n] * line[entry / n * stride];
      sums[entry % n] = entry < n ? term : sums[entry % n] + term;
    }
#pragma GCC unroll 5
    for (std::size_t i = 0; i < n; ++i) {
      line[i * stride] = sums[i];
    }
  }
}

}  // namespace efflux
