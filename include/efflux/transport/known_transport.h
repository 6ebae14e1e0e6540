#pragma once

#include <efflux/flow/local_flow.h>
#include <efflux/problem/scalar.h>

namespace efflux {

/// The fields at which a scalar's equation is evaluated. The vectors are complete.
struct KnownTransport {
  const Vector& velocity;
  ScalarVectors scalars;
  double time;
  const Fluid& fluid;  ///< with the floor of the shear rate that suits them
  double inertia = 1;  ///< the share of the convection, below 1 only on the way to a steady flow

  // A time step has Dc = mass c - history. A steady flow has neither.
  double mass = 0;
  const Vector* history = nullptr;
  const Vector* mesh_velocity = nullptr;  ///< null if the mesh stands still

  bool is_steady() const { return history == nullptr; }

  /// How much of the velocity carries this scalar. Stokes flow carries no swirl.
  double share_for(const Scalar& scalar) const {
    return scalar.is_swirl && !fluid.convection ? 0 : inertia;
  }

  /// Whether the swirl's stress is nu (grad w - w e_r / r), and not the open form's nu grad w.
  bool has_whole_stress() const {
    return fluid.form == ViscousForm::traction || fluid.viscosity_law;
  }
};

/// An interval of a scalar's values.
struct Bounds {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;

  double range() const { return highest - lowest; }
  double magnitude() const { return std::max(std::abs(lowest), std::abs(highest)); }
  void include(double value) {
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
  }
  /// Collective.
  Bounds over_ranks() const {
    std::array ends{-lowest, highest};
    ranks::max(ends.data(), ends.size());
    return {-ends[0], ends[1]};
  }
  /// By that share of the range at each end, and by more than rounding.
  Bounds widened(double share) const {
    const double margin = share * range() + 1e-12 * magnitude();
    return {lowest - margin, highest + margin};
  }
};

/// Of the nodal values. Collective.
inline Bounds extremes_of(const Vector& c) {
  Simd minus_least = -HUGE_VAL + Simd{};
  Simd largest = minus_least;
  std::size_t k = 0;
  for (; k + simd_width <= c.size(); k += simd_width) {
    minus_least = lane_wise_max(-load(&c[k]), minus_least);
    largest = lane_wise_max(load(&c[k]), largest);
  }
  Bounds extremes{-lane_max(minus_least), lane_max(largest)};
  for (; k < c.size(); ++k) {
    extremes.include(c[k]);
  }
  return extremes.over_ranks();
}

}  // namespace efflux
