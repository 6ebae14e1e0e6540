#include "flow_fixture.h"

#include <gtest/gtest.h>

namespace efflux {
namespace {

/// The largest L2 error of the velocity, on steps that swing smoothly about their mean.
double error_on_varying_steps(unsigned n_steps, double swing) {
  FlowFixture<2> ours({"Problem/Test case=manufactured", "Problem/Reynolds number=1",
                       "Problem/Boundary type=traction", "Scheme/Name=grad-div",
                       "Mesh/Refinements=4", "Solver/Tolerance=1e-11"});
  const auto time = [&](double k) {
    return k / n_steps + swing * std::sin(4 * M_PI * k / n_steps) / (4 * M_PI);
  };
  ours.solver.start();
  ours.solver.advance(time(1), time(1));  // from the exact solution
  double largest = 0;
  for (unsigned k = 2; k <= n_steps; ++k) {
    ours.solver.advance(time(k) - time(k - 1), time(k));
    Vector error = ours.space->interpolate(ours.setup.problem.exact->velocity, time(k));
    add(error, -1, ours.flow.velocity());
    Vector unused;
    largest = std::max(largest, Forms<2>::divergence(*ours.space, error, unused).norm_square);
  }
  return std::sqrt(largest);
}

// The steps range from 0.4 to 1.6 times their mean. At every count, the error must be no more than
// second order allows for the longest of them, and the rate must approach 2.
TEST(VariableSteps, KeepGradDivSecondOrderInTheVelocity) {
  std::vector<double> errors;
  for (unsigned n_steps = 10; n_steps <= 640; n_steps *= 2) {
    errors.push_back(error_on_varying_steps(n_steps, 0.6));
    EXPECT_LT(errors.back(), 1.6 * 1.6 * error_on_varying_steps(n_steps, 0)) << n_steps;
  }
  EXPECT_NEAR(std::log2(errors[errors.size() - 2] / errors.back()), 2, 0.15);
}

}  // namespace
}  // namespace efflux
