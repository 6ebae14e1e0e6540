#include <efflux/base/richardson.h>

#include <gtest/gtest.h>

namespace efflux::richardson {
namespace {

TEST(Richardson, RecoversAPowerLawFromAnyRatios) {
  using Three = std::array<double, 3>;
  for (const Three& sizes : {Three{0.4, 0.2, 0.1}, Three{1, 0.9, 0.1}, Three{0.1, 0.15, 0.5}}) {
    for (const double order : {0.5, 2.0, 6.0}) {
      const auto q = [&](unsigned i) { return 3 - 7 * std::pow(sizes[i], order); };
      EXPECT_NEAR(observed_order(sizes, {q(0), q(1), q(2)}), order, 1e-9);
      EXPECT_NEAR(q(1) + error_of_coarser(q(2) - q(1), sizes[1] / sizes[2], order), 3, 1e-12);
    }
  }
}

TEST(Richardson, FindsNoOrderWithoutALimit) {
  EXPECT_TRUE(std::isnan(observed_order({4, 2, 1}, {1, 2, 1.9})));  // it oscillates
  EXPECT_TRUE(std::isnan(observed_order({4, 2, 1}, {1, 2, 3.1})));  // its changes grow
  EXPECT_TRUE(std::isnan(observed_order({4, 2, 1}, {1, 1, 1})));
  EXPECT_TRUE(std::isnan(observed_order({4, 2, 1}, {1, NAN, 2})));
  EXPECT_TRUE(std::isnan(observed_order({4, 1, 2}, {1, 2, 2.1})));
}

}  // namespace
}  // namespace efflux::richardson
