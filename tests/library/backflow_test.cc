#include "flow_fixture.h"

#include <efflux/flow/terms/backflow.h>

namespace efflux {
namespace {

class DongShenFamily : public testing::TestWithParam<DongShen> {};

TEST_P(DongShenFamily, IsThePublishedTraction) {
  BoundaryCondition<2> side;
  side.backflow = Backflow::dong_shen;
  side.dong_shen = GetParam();
  const auto [theta, alpha_1, alpha_2, delta] = GetParam();
  const Tensor<1, 2> n({0.6, 0.8});
  for (const Tensor<1, 2>& u : {Tensor<1, 2>({-1, 0.7}), Tensor<1, 2>({-2, 0.3})}) {
    const BackflowWeights<2> weights(side, u, n, 3);
    const double on = (1 - std::tanh(u * n / (3 * delta))) / 2;
    const Tensor<1, 2> traction =
        on / 2 * ((theta + alpha_2) * (u * u) * n + (1 - theta + alpha_1) * (u * n) * u);
    EXPECT_LT((weights.scalar * u + weights.skew * u + traction).norm(), 1e-14);
  }
}

// With BDF1, and w the old velocity, |u|^2 gains at most tau <b u, u> in a step. b is the largest
// value of -(w . n) (1 - (1 + alpha_1 + alpha_2) S): 0.139 delta U without the alphas, and 0 if
// they add up to 1.
TEST_P(DongShenFamily, BoundsTheEnergy) {
  const auto [theta, alpha_1, alpha_2, delta] = GetParam();
  std::vector<std::string> keys{"Scheme/Name=coupled", "Scheme/Order=1", "Problem/Viscosity=1e-4",
                                "Mesh/Cells=8", "Solver/Tolerance=1e-11"};
  for (const std::string side : {"left", "right", "bottom", "top"}) {
    for (const std::string& key : {std::string("Backflow=dong-shen"), "Theta=" + to_text(theta),
                                   "Alpha 1=" + to_text(alpha_1), "Alpha 2=" + to_text(alpha_2),
                                   "Delta=" + to_text(delta)}) {
      keys.push_back(joined({"Boundary " + side, key}, "/"));
    }
  }
  FlowFixture<2> ours(free_square(keys));
  const Space<2>& space = *ours.space;
  const Vector start =
      space.interpolate(VectorField<2>([](const Point<2>& x, double) {
                          return Tensor<1, 2>({1 + std::sin(7 * x[1]), std::cos(5 * x[0])});
                        }),
                        0);
  constexpr double step = 0.05;
  ours.start_from(start, start, step);
  const double first = ours.flow.measures().norm_square;
  for (unsigned k = 1; k <= 30; ++k) {
    const double before = ours.flow.measures().norm_square;
    const double top_speed = std::sqrt(2.0) * ranks::max(largest_magnitude(ours.flow.velocity()));
    ours.solver.advance(step, k * step);
    double on_boundary = 0;
    for (const BoundaryFace<2>& face : space.faces) {
      for (const auto& point : face.points) {
        on_boundary += point.weight * point.velocity(ours.flow.velocity()).norm_square();
      }
    }
    const double gain = alpha_1 + alpha_2 == 1 ? 0 : 0.14 * delta * top_speed;
    ASSERT_LE(ours.flow.measures().norm_square, before + step * gain * ranks::sum(on_boundary))
        << "step " << k;
  }
  EXPECT_LT(ours.flow.measures().norm_square, first);
}

INSTANTIATE_TEST_SUITE_P(Energy, DongShenFamily,
                         testing::Values(DongShen{0, 0, 0, 0.05}, DongShen{1, 0, 0, 0.05},
                                         DongShen{0.5, 0, 0, 0.01}, DongShen{0, 1, 0, 0.05},
                                         DongShen{1, 0, 1, 0.2}));

}  // namespace
}  // namespace efflux
