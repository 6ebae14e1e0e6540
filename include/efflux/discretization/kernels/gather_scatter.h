#pragma once

#include <efflux/base/simd.h>

#include <array>

#ifdef __AVX__
#include <immintrin.h>
#endif

namespace efflux {

/// Reads the components of one node for each lane.
template <int components>
[[gnu::always_inline]] inline std::array<Simd, components> gather(
    const double* x, const std::array<unsigned, simd_width>& nodes) {
  std::array<Simd, components> result;
  const auto at = [&](unsigned lane) { return x + std::size_t{nodes[lane]} * components; };
#if defined(__AVX512DQ__) || (defined(__AVX__) && !defined(__AVX512F__))
  // The first two components come as pairs: half the loads, and no slow gather instruction.
  if constexpr (components >= 2) {
#ifdef __AVX512DQ__
    const auto pairs = [&](unsigned first) {
      __m512d four = _mm512_castpd128_pd512(_mm_loadu_pd(at(first)));
      four = _mm512_insertf64x2(four, _mm_loadu_pd(at(first + 2)), 1);
      four = _mm512_insertf64x2(four, _mm_loadu_pd(at(first + 4)), 2);
      return Simd(_mm512_insertf64x2(four, _mm_loadu_pd(at(first + 6)), 3));
    };
    const Simd even = pairs(0);
    const Simd odd = pairs(1);
    result[0] = __builtin_shufflevector(even, odd, 0, 8, 2, 10, 4, 12, 6, 14);
    result[1] = __builtin_shufflevector(even, odd, 1, 9, 3, 11, 5, 13, 7, 15);
#else
    const __m256d even = _mm256_loadu2_m128d(at(2), at(0));
    const __m256d odd = _mm256_loadu2_m128d(at(3), at(1));
    result[0] = _mm256_unpacklo_pd(even, odd);
    result[1] = _mm256_unpackhi_pd(even, odd);
#endif
    if constexpr (components == 3) {
      result[2] = from_lanes([&](unsigned lane) { return at(lane)[2]; });
    }
    return result;
  }
#endif
  for (unsigned c = 0; c < components; ++c) {
    result[c] = from_lanes([&](unsigned lane) { return at(lane)[c]; });
  }
  return result;
}

/// Adds to the components of one node for each lane. Lanes may share a node.
template <int components>
[[gnu::always_inline]] inline void scatter_add(const std::array<Simd, components>& values,
                                               const std::array<unsigned, simd_width>& nodes,
                                               double* y) {
  using Pair = Pack<double, 2>;
  [[maybe_unused]] Pair pairs[2][simd_width / 2];
  if constexpr (components >= 2) {
    for (unsigned parity = 0; parity < 2; ++parity) {
      store(from_lanes([&](unsigned lane) { return values[lane % 2][lane / 2 * 2 + parity]; }),
            pairs[parity]);
    }
  }
#pragma GCC unroll 8
  for (unsigned lane = 0; lane < simd_width; ++lane) {
    double* target = y + std::size_t{nodes[lane]} * components;
    if constexpr (components >= 2) {
      store(load<Pair>(target) + pairs[lane % 2][lane / 2], target);
    }
    if constexpr (components % 2 == 1) {
      target[components - 1] += values[components - 1][lane];
    }
  }
}

}  // namespace efflux
