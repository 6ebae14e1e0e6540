#pragma once

#include <efflux/flow/flow.h>
#include <efflux/flow/sensitivity.h>
#include <efflux/input/formulas/measured_formula.h>
#include <efflux/output/settings.h>
#include <efflux/problem/fields.h>
#include <efflux/transport/transport.h>

namespace efflux {

/// The number that a subsection "Quantity NAME" asks for, measured on the flow as it is. All calls
/// are collective.
template <int dim>
class Quantity {
 public:
  /// Throws InputError.
  Quantity(const QuantitySettings& settings, const Flow<dim>& flow, const Transport<dim>& transport,
           const OutputSettings& output, const FieldReader<dim>& formulas);

  double value() const;
  Sensitivity derivative() const;
  /// The size that it would have in this flow if nothing in it cancelled.
  double typical_size() const;

  /// One call in the formula, such as drag(wall).
  struct Measure {
    std::function<double()> value;
    std::function<double()> typical_size;
    std::function<void(double factor, Sensitivity& sum)> add_derivative;
  };

 private:
  std::vector<double> arguments() const;
  /// Of the formula, by each call.
  std::vector<double> partial_derivatives() const;

  const Flow<dim>& flow_;
  MeasuredFormula formula_;
  std::vector<Measure> calls_;
};

}  // namespace efflux
