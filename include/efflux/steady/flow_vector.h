#pragma once

#include <efflux/discretization/nodes/nodes.h>

namespace efflux {

/// All the unknowns of a steady flow, or the parts of a residual that belong to them.
struct FlowVector {
  Vector velocity;
  Vector pressure;
  /// For each outlet, its pressure less the one that it has with no flow. Every rank has them all.
  Vector outlets;
  std::vector<Vector> scalars{};  ///< as scalars_of
};

/// y += a x
inline void add(FlowVector& y, double a, const FlowVector& x) {
  add(y.velocity, a, x.velocity);
  add(y.pressure, a, x.pressure);
  add(y.outlets, a, x.outlets);
  for (std::size_t k = 0; k < x.scalars.size(); ++k) {
    add(y.scalars[k], a, x.scalars[k]);
  }
}

inline void scale(FlowVector& x, double factor) {
  for (Vector* part : {&x.velocity, &x.pressure, &x.outlets}) {
    scale(*part, factor);
  }
  for (Vector& scalar : x.scalars) {
    scale(scalar, factor);
  }
}

/// Lays a FlowVector out as one array for the linear solvers: the velocities, the pressures, each
/// scalar, and the outlets. A *packed* array has what this rank owns, and the root owns the
/// outlets. A *flat* one has all local unknowns. The constructor, `unpack` and `enumerate` are
/// collective.
class FlowLayout {
 public:
  FlowLayout(const Nodes& velocity_nodes, const Nodes& pressure_nodes, unsigned dimension,
             unsigned n_outlets, unsigned n_scalars);

  /// Describes the array to a Krylov solver. It has no ghosts.
  Nodes packed;

  /// What `pack` multiplies the unknowns by. The outlets count as pressures.
  struct Weights {
    double pressure;
    Vector scalars;
  };
  Weights unit_weights() const { return {1, Vector(n_scalars_, 1)}; }
  Vector pack(const FlowVector& x, const Weights& weights) const;
  /// Undoes that. The result is complete.
  FlowVector unpack(const Vector& x, const Weights& weights) const;
  FlowVector zero() const;

  std::size_t first_pressure() const { return dimension_ * velocity_nodes_.n_local; }
  std::size_t first_scalar(std::size_t k) const {
    return first_pressure() + pressure_nodes_.n_local + k * velocity_nodes_.n_local;
  }
  std::size_t first_outlet() const { return first_scalar(n_scalars_); }
  std::size_t n_flat() const { return first_outlet() + n_outlets_; }
  /// With 0 for what other ranks own.
  Vector flatten_owned(const FlowVector& x) const;
  FlowVector unflatten(const Vector& flat) const;

  /// Numbers the flat unknowns whose flag is 1, rank after rank, and gives the others -1. Returns
  /// those numbers, and how many of them this rank owns.
  std::pair<std::vector<int>, std::size_t> enumerate(const Vector& flags) const;

 private:
  FlowVector with_ghosts(const Vector& x) const;

  const Nodes& velocity_nodes_;
  const Nodes& pressure_nodes_;
  std::size_t dimension_;
  unsigned n_outlets_;
  unsigned n_scalars_;
};

}  // namespace efflux
