#pragma once

#include <efflux/problem/local_formula.h>
#include <efflux/problem/problem.h>

#include <optional>

namespace efflux {

/// Something that the flow carries, such as heat or a dye:
///
///   dc/dt + u . grad c - div(diffusivity grad c) = source.
///
/// The swirl of an axisymmetric flow is one too, with the further terms of a velocity.
struct Scalar {
  /// What holds on one patch: the value, or else the diffusive flux into the fluid.
  struct Side {
    std::optional<LocalFormula> value{};
    LocalFormula flux{};
    unsigned priority = 0;  ///< where two values meet, the higher wins
  };

  std::string name;
  std::string origin;  ///< for messages
  bool is_swirl = false;
  LocalFormula diffusivity{};
  LocalFormula source{};
  LocalFormula initial{};
  std::optional<LocalFormula> exact{};
  bool starts_from_exact = false;
  std::vector<Side> sides{};  ///< for each patch

  /// In the State.
  std::string field_name() const { return is_swirl ? name : "scalar/" + name; }

  bool has_given_values() const {
    return std::any_of(sides.begin(), sides.end(),
                       [](const Side& side) { return side.value.has_value(); });
  }

  /// Whether its equation has that argument.
  bool reads(unsigned argument) const {
    return diffusivity.reads(argument) || source.reads(argument) ||
           std::any_of(sides.begin(), sides.end(),
                       [argument](const Side& side) { return side.flux.reads(argument); });
  }
};

/// The swirl, if there is one, and then the user's scalars.
template <int dim>
const std::vector<Scalar>& scalars_of(const Problem<dim>& problem) {
  static const std::vector<Scalar> none;
  return problem.scalars ? *problem.scalars : none;
}

}  // namespace efflux
