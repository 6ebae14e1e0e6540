#include <efflux/input/formulas/signal.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace efflux {
namespace {

constexpr std::size_t signal_intervals = 4096;

TEST(Signal, FindsJumpsAndKinksAnywhereAndNothingInSmoothData) {
  std::mt19937 random(1);
  for (unsigned trial = 0; trial < 50; ++trial) {
    const double when = std::uniform_real_distribution(0.01, 0.99)(random);
    const auto smooth = [when](double t) {
      return std::sin(20 * t) + std::exp(-std::pow((t - when) / 0.02, 2));
    };
    EXPECT_TRUE(Signal(smooth, 1, signal_intervals).breaks().empty());
    for (const double power : {0, 1}) {
      const Signal broken(
          [=](double t) { return std::sin(3 * t) + (t > when ? std::pow(t - when, power) : 0); }, 1,
          signal_intervals);
      ASSERT_EQ(broken.breaks().size(), 1U);
      EXPECT_NEAR(broken.breaks()[0], when, broken.spacing());
    }
  }
}

TEST(Signal, HasSpansAsLongAsAParabolaAllows) {
  const Signal parabola([](double t) { return t * t; }, 1, signal_intervals);
  const auto spans = parabola.straight_spans(1e-4, 1e-9);
  ASSERT_GT(spans.size(), 90U);
  for (const Signal::Span& span : spans) {  // it is length^2 / 4 from its chord
    EXPECT_NEAR(span.length(), 0.02, 0.03 * 0.02);
  }
}

TEST(Signal, HasItsShortestSpanAcrossAJump) {
  const Signal jump([](double t) { return t > 0.3 ? 1 : 0; }, 1, signal_intervals);
  const auto spans = jump.straight_spans(1e-3, 1e-7);
  EXPECT_TRUE(std::any_of(spans.begin(), spans.end(), [](const Signal::Span& span) {
    return span.begin <= 0.3 && span.end > 0.3 && span.length() < 1.01e-7;
  }));
  EXPECT_LT(spans.size(), 100U);
}

TEST(Signal, SeesAPulseBetweenItsEvenSamplesAtAnExtraTime) {
  const auto pulse = [](double t) { return std::abs(t - 0.3) < 1e-9 ? 1 : 0; };
  EXPECT_EQ(Signal(pulse, 1, signal_intervals).excursion({0.2, 0.5}), 0);
  EXPECT_EQ(Signal(pulse, 1, signal_intervals, {0.3}).excursion({0.2, 0.5}), 1);
}

TEST(Signal, KnowsWhenAnExponentialSettlesAndWhatItDrives) {
  const Signal rise([](double t) { return 1 - std::exp(-t); }, 20, signal_intervals);
  EXPECT_NEAR(rise.settling_time(1e-6), std::log(1e6), 2 * rise.spacing());
  const Signal late([](double t) { return std::exp(t - 20); }, 20, signal_intervals);
  EXPECT_NEAR(late.onset(1e-3), 20 - std::log(1e3), 2 * late.spacing());
  EXPECT_NEAR(rise.peak_response(4), 0.25, 1e-6);
}

TEST(Signal, TellsAMultipleFromAnotherShape) {
  const auto wave = [](double offset, double factor, double delay) {
    return Signal([=](double t) { return offset + factor * std::sin(9 * (t - delay)); }, 1,
                  signal_intervals);
  };
  EXPECT_TRUE(wave(5, -0.3, 0).has_shape_of(wave(0, 1, 0)));
  EXPECT_FALSE(wave(0, 1, 1e-3).has_shape_of(wave(0, 1, 0)));
}

TEST(Signal, PassesOverValuesThatAreNotFinite) {
  const Signal sinc([](double t) { return std::sin(t) / t; }, 1, signal_intervals);
  EXPECT_NEAR(sinc.peak(), 1, 1e-6);
  EXPECT_TRUE(sinc.breaks().empty());
}

}  // namespace
}  // namespace efflux
