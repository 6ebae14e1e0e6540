#include "flow_fixture.h"

#include <efflux/schemes/integrators/energy.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

class EnergyBound
    : public testing::TestWithParam<std::tuple<unsigned, const char*, double, unsigned>> {};

// The two stability theorems of the grad-div scheme. In 2D, nu |div u|^2 <= 2 A(u, u), so the
// energy of their proofs cannot even grow.
TEST_P(EnergyBound, OfTheGradDivSchemeFallsFromRandomData) {
  const auto [order, form, reynolds, cells] = GetParam();
  const double alpha = 1.01 * std::max(1.0, 2 / reynolds);
  FlowFixture<2> ours(free_square(
      {"Scheme/Name=grad-div", "Problem/Convection=none", "Solver/Tolerance=1e-12",
       "Scheme/Splitting tolerance=0", "Scheme/Order=" + std::to_string(order),
       std::string("Problem/Boundary type=") + form, "Problem/Reynolds number=" + to_text(reynolds),
       "Scheme/Alpha=" + to_text(alpha), "Mesh/Cells=" + std::to_string(cells)}));
  const SchemeWeights weights{1 / reynolds, ours.settings.scheme.alpha, 1};
  unsigned seed = cells;
  for (const double step : {1e-4, 1e-2, 0.4, 10.0}) {
    const Vector u = random_values(ours.space->velocity_nodes, 2, ++seed);
    ours.start_from(u, u, step);
    const double first = proof_energy(ours.flow, weights, 1);
    double energy = first;
    for (unsigned k = 1; k <= 40; ++k) {
      ours.solver.advance(step, k * step);
      const double before = std::exchange(energy, ours.flow.energy());
      // The proof takes `order` differences of step 2, which the start values do not satisfy.
      if (k > order) {
        ASSERT_LE(energy, before * (1 + 1e-10)) << "step " << k << " of size " << step;
      }
      ASSERT_LE(ours.flow.measures().norm_square, first) << "step " << k << " of size " << step;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Energy, EnergyBound,
                         testing::Combine(testing::Values(1U, 2U),
                                          testing::Values("open", "traction"),
                                          testing::Values(0.1, 1.0, 100.0, 1e4),
                                          testing::Values(2U, 8U, 24U)));

}  // namespace
}  // namespace efflux
