#include <efflux/base/bdf.h>
#include <efflux/simulation/loops/clock.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

namespace efflux {
namespace {

std::vector<Clock::Step> steps_of(const Clock& clock, double time = 0, double speed = 0) {
  std::vector<Clock::Step> steps;
  for (double last = 0; !clock.has_ended(time); time = steps.back().end, last = steps.back().size) {
    steps.push_back(clock.next(time, last, speed * (1.5 + std::sin(3 * time))));
  }
  return steps;
}

TEST(Clock, EndsExactlyWithEqualSteps) {
  for (const auto& [step, end, count] :
       {std::tuple(0.1, 0.3, 3U), {0.001, 2, 2000}, {0.3, 1, 4}, {5, 1, 1}, {0.1, 0.7, 7}}) {
    const auto steps = steps_of({step, end});
    ASSERT_EQ(steps.size(), count);
    EXPECT_EQ(steps.back().end, end);
    for (const Clock::Step& taken : steps) {
      EXPECT_EQ(taken.size, end / count);
    }
  }
}

TEST(Clock, SpreadsANewStepOverWhatIsLeft) {
  const auto steps = steps_of({0.25, 1}, 0.1);
  ASSERT_EQ(steps.size(), 4U);
  EXPECT_NEAR(steps.front().size, 0.225, 1e-15);
  EXPECT_EQ(steps.back().end, 1);
}

TEST(Clock, AdaptiveStepsGrowSlowlyAndLandWithoutSlivers) {
  std::mt19937 engine(7);
  std::uniform_real_distribution<double> between(0.5, 1.5);
  for (unsigned trial = 0; trial < 200; ++trial) {
    const Clock clock{0.05, 2 * between(engine), 0.8, 0.2 * between(engine)};
    const auto steps = steps_of(clock, 0, 30 * between(engine));
    EXPECT_EQ(steps.back().end, clock.end_time);
    for (std::size_t k = 1; k < steps.size(); ++k) {
      ASSERT_LE(steps[k].size / steps[k - 1].size, 1.2 + 1e-5);
      ASSERT_GE(steps[k].size / steps[k - 1].size, 0.3);
    }
    for (unsigned n = 1; n * clock.output_interval < clock.end_time - 0.03; ++n) {
      ASSERT_TRUE(std::any_of(steps.begin(), steps.end(), [&](const Clock::Step& step) {
        return step.end == n * clock.output_interval;
      }));
    }
  }
}

TEST(Bdf, IsExactForPolynomialsOnUnequalSteps) {
  const std::vector<double> steps{0.3, 0.1, 0.25, 0.15};
  for (unsigned order = 1; order <= steps.size(); ++order) {
    const Bdf bdf(std::vector(steps.begin(), steps.begin() + order));
    double derivative = bdf.leading;  // of t^order, at t = 1
    double value = 0;                 // of t^(order - 1)
    double t = 1;
    for (unsigned j = 0; j < order; ++j) {
      t -= steps[j];
      derivative -= bdf.history[j] * std::pow(t, order);
      value += bdf.extrapolation[j] * std::pow(t, order - 1);
    }
    EXPECT_NEAR(derivative, order, 1e-12);
    EXPECT_NEAR(value, 1, 1e-14);
  }
}

}  // namespace
}  // namespace efflux
