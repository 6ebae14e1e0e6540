#pragma once

#include <array>

namespace efflux {

/// The two scalar spaces of the Taylor-Hood pair, of degrees k and k - 1.
enum class Basis { velocity, pressure };

inline constexpr std::array both_bases{Basis::velocity, Basis::pressure};

/// The greatest k. It sizes the kernels' scratch arrays.
inline constexpr unsigned highest_degree = 4;

constexpr unsigned power(unsigned base, unsigned exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

}  // namespace efflux
