#pragma once

#include <efflux/flow/forms/pressure_operator.h>

namespace efflux {

/// How a pressure correction moves fluid between the outlets. Raising outlet j by c raises the
/// pressure by c h_j, and lowers the flow out of i by c C_ij / mass. All calls are collective.
template <int dim>
class OutletModes {
 public:
  /// C_ij = form(h_i, h_j). With `sum_to_one`, the h_j are made to: a large impedance would magnify
  /// their errors.
  OutletModes(const PressureOperator<dim>& form, std::vector<Vector> shapes, bool sum_to_one);

  /// Adds what a Robin condition gives to C. Each lump comes with its outlet, if it has one.
  void add_lumps(const std::vector<typename PressureOperator<dim>::Lump>& lumps,
                 const std::vector<unsigned>& outlets);

  /// Turns assembled integrals against the pressure's shape functions into those against the h_i.
  Vector tested(const Vector& integrals) const;
  /// form(p, h_i)
  Vector form_with(const Vector& p) const;

  /// Adds the c_j h_j.
  void add_fields(const Vector& c, Vector& pressure) const {
    add_combination(pressure, {c.begin(), c.end()}, shapes_);
  }

  /// Solves c + impedance C c / mass = gaps, and adds those fields.
  Vector raise(const Vector& gaps, const Vector& impedances, double mass, Vector& pressure) const;

 private:
  Vector dots(const std::vector<Vector>& each, const Vector& x) const;

  const Nodes& nodes_;
  std::vector<Vector> shapes_;
  std::vector<Vector> products_;  ///< with the form, assembled
  std::vector<Vector> conductances_;
};

}  // namespace efflux
