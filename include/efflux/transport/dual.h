#pragma once

#include <efflux/base/simd.h>

namespace efflux {

/// A number with its derivative in one direction, for each lane. A formula that is written for any
/// type of number gives its own exact derivative with these.
struct Dual {
  Simd value{};
  Simd derivative{};

  Dual() = default;
  // A constant converts, as a double does to a Simd.
  Dual(const Simd& constant) : value(constant) {}  // NOLINT(google-explicit-constructor)
  Dual(const Simd& at, const Simd& change) : value(at), derivative(change) {}

  friend Dual operator+(const Dual& a, const Dual& b) {
    return {a.value + b.value, a.derivative + b.derivative};
  }
  friend Dual operator-(const Dual& a, const Dual& b) {
    return {a.value - b.value, a.derivative - b.derivative};
  }
  friend Dual operator*(const Dual& a, const Dual& b) {
    return {a.value * b.value, a.derivative * b.value + a.value * b.derivative};
  }
  friend Dual operator*(double a, const Dual& b) { return {a * b.value, a * b.derivative}; }
  Dual& operator+=(const Dual& other) { return *this = *this + other; }
};

/// At 0 the derivative is taken as 0.
inline Dual lane_wise_sqrt(const Dual& a) {
  const Simd root = lane_wise_sqrt(a.value);
  return {root, root > 0 ? a.derivative / (2 * root) : Simd{}};
}

/// 1 / a where a is positive, and otherwise 0.
inline Simd inverse_or_zero(const Simd& a) {
  return a > 0 ? 1 / a : Simd{};
}

inline Dual inverse_or_zero(const Dual& a) {
  const Simd inverse = inverse_or_zero(a.value);
  return {inverse, -a.derivative * inverse * inverse};
}

}  // namespace efflux
