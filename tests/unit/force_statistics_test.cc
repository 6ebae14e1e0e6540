#include <efflux/output/measures/force_statistics.h>

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <random>

namespace efflux {
namespace {

struct Verdict {
  bool has_period;
  std::optional<double> growth;
};

/// Beside a drag of 1.
Verdict judge_lift(const std::function<double(double)>& lift, double end, double step = 0.0213) {
  Ledger ledger;
  ForceStatistics statistics(ledger, "body");
  for (unsigned k = 1; k * step <= end; ++k) {
    statistics.add(k * step, 1, lift(k * step), 1);
  }
  return {statistics.summary(1).json().find("strouhal") != std::string::npos,
          statistics.unsettled_growth()};
}

TEST(ForceStatistics, TakesNoPeriodFromASwingThatGrowsOrDecays) {
  for (const double factor : {3.0, 1.1, 1.01, 0.99, 0.8}) {
    const Verdict verdict = judge_lift(
        [&](double t) { return 0.1 * std::pow(factor, t - 8) * std::sin(2 * M_PI * t); }, 8);
    EXPECT_FALSE(verdict.has_period) << factor;
    EXPECT_NEAR(verdict.growth.value_or(0), factor - 1, 1e-3);
  }
}

TEST(ForceStatistics, WaitsUntilTheSwingIsNearItsLimit) {
  for (const double rate : {0.1, 0.3, 1.0}) {
    // The solution of Landau's equation, whose limit is 1.
    const auto amplitude = [&](double t) {
      return 1 / std::sqrt(1 + 100 * std::exp(-2 * rate * t));
    };
    for (unsigned periods = 5; periods < 70; periods += 2) {
      const Verdict verdict = judge_lift(
          [&](double t) { return amplitude(t) * std::cos(2 * M_PI * t); }, periods + 0.15, 0.047);
      EXPECT_NE(verdict.has_period, verdict.growth.has_value());
      if (const double lack = 1 - amplitude(periods); lack > 0.02 || lack < 0.002) {
        EXPECT_EQ(verdict.has_period, lack < 0.002) << rate << ", " << periods;
      }
    }
  }
}

TEST(ForceStatistics, TakesNoSamplingErrorForGrowth) {
  for (unsigned i = 1; i < 300; ++i) {
    const double steps = 10.2 + 0.037 * i;
    const Verdict verdict =
        judge_lift([](double t) { return std::sin(2 * M_PI * t); }, 20, 1 / steps);
    EXPECT_TRUE(verdict.has_period && !verdict.growth) << steps;
  }
}

TEST(ForceStatistics, SaysNothingOfNoiseOrOfTwoMaximaInACycle) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> noise(-1e-13, 1e-13);
  for (unsigned end = 3; end < 40; ++end) {
    for (const Verdict& verdict :
         {judge_lift([&](double) { return noise(random); }, end),
          judge_lift([](double t) { return 1e-13 * t * std::sin(2 * M_PI * t); }, end),
          judge_lift([](double t) { return std::cos(2 * M_PI * t) + 0.3 * std::cos(M_PI * t); },
                     end)}) {
      EXPECT_FALSE(verdict.has_period || verdict.growth) << end;
    }
  }
}

}  // namespace
}  // namespace efflux
