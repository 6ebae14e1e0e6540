#pragma once

#include <cmath>
#include <cstddef>
#include <cstring>
#include <utility>

namespace efflux {

#if defined(__AVX512F__)
inline constexpr unsigned simd_width = 8;
#elif defined(__AVX__)
inline constexpr unsigned simd_width = 4;
#else
inline constexpr unsigned simd_width = 2;
#endif

template <typename Number, unsigned width>
struct PackOf {
  using Type [[gnu::vector_size(width * sizeof(Number))]] = Number;
};

/// A SIMD vector of `width` numbers, each of which is called a lane. It is the compiler's own
/// vector type, because Debian's deal.II is built without SIMD.
template <typename Number, unsigned width>
using Pack = typename PackOf<Number, width>::Type;

using Simd = Pack<double, simd_width>;
using Floats = Pack<float, 2 * simd_width>;

/// Reads a SIMD vector from memory that need not be aligned. `store` writes one.
template <typename Packed = Simd, typename Number>
inline Packed load(const Number* source) {
  Packed result;
  std::memcpy(&result, source, sizeof result);
  return result;
}

template <typename Packed, typename Number>
inline void store(const Packed& value, Number* target) {
  std::memcpy(target, &value, sizeof value);
}

/// Asks for the cache lines of something that will be read soon.
template <typename Object>
[[gnu::always_inline]] inline void prefetch(const Object* object) {
  constexpr std::size_t line = 64;
#pragma GCC unroll 16
  for (std::size_t offset = 0; offset < sizeof(Object); offset += line) {
    __builtin_prefetch(reinterpret_cast<const char*>(object) + offset, 0, 2);
  }
}

template <typename Function, std::size_t... lane>
[[gnu::always_inline]] inline Simd from_lanes(const Function& value, std::index_sequence<lane...>) {
  return Simd{value(lane)...};
}

/// Returns the SIMD vector {value(0), value(1), ...}.
template <typename Function>
[[gnu::always_inline]] inline Simd from_lanes(const Function& value) {
  return from_lanes(value, std::make_index_sequence<simd_width>());
}

/// Puts two SIMD vectors side by side. The sequence counts the lanes of the result.
template <typename Half, std::size_t... lane>
[[gnu::always_inline]] inline auto joined(const Half& low, const Half& high,
                                          std::index_sequence<lane...>) {
  return __builtin_shufflevector(low, high, lane...);
}

template <unsigned width = simd_width, typename Number = double>
inline double lane_sum(const Pack<Number, width>& value) {
  if constexpr (width == 2) {
    return value[0] + value[1];
  } else {
    Pack<Number, width / 2> halves[2];
    std::memcpy(halves, &value, sizeof value);
    return lane_sum<width / 2, Number>(halves[0] + halves[1]);
  }
}

inline Simd lane_wise_max(const Simd& a, const Simd& b) {
  return a > b ? a : b;
}

inline Simd lane_wise_sqrt(const Simd& value) {
  return from_lanes([&](unsigned lane) { return std::sqrt(value[lane]); });
}

inline double lane_max(const Simd& value) {
  double result = value[0];
  for (unsigned lane = 1; lane < simd_width; ++lane) {
    result = value[lane] > result ? value[lane] : result;
  }
  return result;
}

}  // namespace efflux
