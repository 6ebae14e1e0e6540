#pragma once

#include <efflux/boundaries/settings.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
class Flow;
template <int dim>
class Space;

/// What boundary models are built from.
template <int dim>
struct BoundaryInput {
  const BoundarySettings& settings;
  const Problem<dim>& problem;
  const FieldReader<dim>& fields;
  double time_step;  ///< the longest; 0 in a steady problem
  double end_time;

  /// Whether the exact solution stands in for a Value.
  bool follows_exact() const { return problem.exact && !settings.section.is_set("Value"); }
  ScalarField<dim> pressure_value() const {
    return fields.pressure(settings.value, settings.section.where("Value"));
  }
  VectorField<dim> traction_value() const {
    return fields.traction(settings.value, settings.section.where("Value"));
  }
  std::function<double(double)> value_in_time() const {
    return fields.of_time(settings.value, settings.section.where("Value"));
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

  /// For each new space, before it is used. Collective; throws InputError.
  virtual void adapt_to(const Space<dim>& /*space*/) {}

  /// A number that follows the user's data at a point of the boundary, and so has their period.
  virtual double datum(const Point<dim>& x, double time) const;

  /// Before each step to `time`. Collective.
  virtual void before_step(const Flow<dim>& /*flow*/, double /*time*/) {}

  /// The model's constructor gives it its data. The model outlives every copy.
  BoundaryCondition<dim> condition;
};

}  // namespace efflux
