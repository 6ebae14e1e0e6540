#pragma once

#include <efflux/boundaries/settings.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
class Flow;

/// What boundary models are built from.
template <int dim>
struct BoundaryInput {
  const BoundarySettings& settings;
  const Problem<dim>& problem;
  const FieldReader<dim>& fields;

  /// Whether the exact solution stands in for a Value.
  bool follows_exact() const { return problem.exact && !settings.section.is_set("Value"); }
  ScalarField<dim> scalar_value() const {
    return fields.scalar(settings.value, settings.section.where("Value"));
  }
  VectorField<dim> vector_value() const {
    return fields.vector(settings.value, settings.section.where("Value"));
  }
  /// Throws InputError if there is one.
  void refuse_value() const;
};

/// A choice for `Boundary NAME/Type`. It turns the user's keys into one of the conditions that the
/// space knows, and may let that condition's data follow the flow.
template <int dim>
class BoundaryModel {
 public:
  /// Reads the keys that all models share. Throws InputError.
  BoundaryModel(const BoundaryInput<dim>& input, BoundaryType type);
  virtual ~BoundaryModel() = default;

  /// Before each step to `time`. Collective.
  virtual void before_step(const Flow<dim>& /*flow*/, double /*time*/) {}

  /// The model's constructor gives it its data. The model outlives every copy.
  BoundaryCondition<dim> condition;
};

}  // namespace efflux
