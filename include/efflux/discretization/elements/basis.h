#pragma once

#include <array>

namespace efflux {

/// Selects one of the two scalar spaces of the Taylor-Hood pair: the velocity's, of degree k, or
/// the pressure's, of degree k - 1.
enum class Basis { velocity, pressure };

inline constexpr std::array both_bases{Basis::velocity, Basis::pressure};

/// The highest velocity degree k of a run.
inline constexpr unsigned highest_degree = 4;
/// An estimate of a run's error needs one more. It sizes the kernels' scratch arrays.
inline constexpr unsigned highest_kernel_degree = highest_degree + 1;

constexpr unsigned power(unsigned base, unsigned exponent) {
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

}  // namespace efflux
