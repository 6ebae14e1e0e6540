// Public API.
#pragma once

#include <efflux/extension/context.h>

namespace efflux {

class Nodes;

/// A velocity or a pressure, by its values at the nodes. Fields of one kind add up and scale.
class Field {
 public:
  Field& operator+=(const Field& other) { return add(1, other); }
  Field& operator-=(const Field& other) { return add(-1, other); }
  Field& operator*=(double factor);
  friend Field operator+(Field a, const Field& b) { return a += b; }
  friend Field operator-(Field a, const Field& b) { return a -= b; }
  friend Field operator*(double factor, Field a) { return a *= factor; }

  /// The root mean square of its length at the nodes. Every rank must call it.
  double norm() const;

  // Internal.
  const Nodes* nodes = nullptr;
  std::vector<double> values;

 private:
  Field& add(double factor, const Field& other);
};

/// The linear problems of one time step, from which a TimeIntegrator composes it. Efflux implements
/// it. The backward difference is Du = leading u - (the earlier levels), of the order Scheme/Order.
/// Every rank must make the same calls. A solve that fails throws SolveError.
class StepEquations {
 public:
  /// At the end of the step.
  virtual double time() const = 0;
  /// beta / tau
  virtual double leading() const = 0;
  /// That of the step before.
  virtual Field last_pressure() const = 0;

  /// The u in Du + (u* . grad) u - div sigma(u) + grad p = f, with all the run's terms and boundary
  /// conditions. The last one that is found becomes the step's new velocity.
  virtual Field solve_momentum(const Field& pressure) = 0;

  /// The phi in (grad phi, grad z) = -(div u, z), which is 0 on the natural boundary.
  virtual Field solve_poisson(const Field& velocity) = 0;
  /// The L2 projection of div u onto the pressures.
  virtual Field divergence(const Field& velocity) = 0;

  /// A pressure that outlasts the step, and that checkpoints carry. It begins as 0. The index is
  /// below TimeIntegrator::n_kept_fields.
  virtual Field& kept_field(unsigned index) = 0;

 protected:
  ~StepEquations() = default;
};

/// A choice for `Scheme/Name` that is more than other coefficients in a Scheme. Register one with
/// Registry::add_integrator. Efflux finds the start values, and keeps the order at the start.
/// Output, adaptive steps and checkpoints work with it; a boundary with a LumpedModel is refused.
template <int dim>
class TimeIntegrator {
 public:
  virtual ~TimeIntegrator() = default;

  /// Solves the momentum equation at least once, and returns the new pressure.
  virtual Field step(StepEquations& equations) = 0;

  virtual unsigned n_kept_fields() const { return 0; }
};

}  // namespace efflux
