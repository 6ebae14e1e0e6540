// Public API.
#pragma once

#include <efflux/base/error.h>
#include <efflux/input/parameters.h>
#include <efflux/problem/problem.h>

namespace efflux {

/// A choice for `Problem/Test case`. One with parameters of its own reads them in a constructor
/// that takes `const Parameters&`, or declares them on a ParameterHandler.
class Case {
 public:
  virtual ~Case() = default;

  /// The dimension, where the input leaves it open.
  virtual unsigned usual_dimension() const { return 2; }

  /// Completes a problem that has its fluid and its mesh from the input.
  virtual void describe_2d(Problem<2>& /*problem*/) const { refuse("2"); }
  virtual void describe_3d(Problem<3>& /*problem*/) const { refuse("3"); }

  /// Declares keys with declare_entry or add_parameter, and leaves the subsections that it enters.
  /// Called for every registered case. The handler holds this case's keys only.
  virtual void declare_parameters(dealii::ParameterHandler& /*prm*/) {}

  /// Called for the chosen case, once the same handler has the user's values.
  virtual void parse_parameters(dealii::ParameterHandler& /*prm*/) {}

 private:
  [[noreturn]] static void refuse(const std::string& dimension) {
    throw InputError("Problem/Dimension: this test case has no form in " + dimension + "D");
  }
};

}  // namespace efflux
