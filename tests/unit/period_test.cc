#include <efflux/input/formulas/period.h>

#include <gtest/gtest.h>

#include <random>

#include <efflux/input/formulas/formula.h>

namespace efflux::input_test {
namespace {

/// 0 if there is none.
double period_of(const std::vector<std::string>& texts, double shortest = 0.01,
                 double longest = 20) {
  std::vector<std::function<double(double)>> signals;
  signals.reserve(texts.size());
  for (const std::string& text : texts) {
    signals.push_back(function_of("t", text, {}, "here"));
  }
  return find_period(signals, 0, 40, shortest, longest).value_or(0);
}

double fraction_drawn(std::mt19937& random) {
  return static_cast<double>(random()) / std::mt19937::max();
}

}  // namespace

TEST(Period, IsFoundForEveryShapeAndWindow) {
  std::mt19937 random(1);
  for (const char* text :
       {"sin(2*pi*t/T)", "1e6 + cos(2*pi*t/T + 1)", "1e-9 * abs(sin(pi*t/T))",
        "0.01*sin(2*pi*t/T) + sin(4*pi*t/T)", "sin(2*pi*t/T) + sin(14*pi*t/T) + cos(60*pi*t/T)",
        "max(0, sin(2*pi*t/T))^2", "max(0, sin(2*pi*t/T) - 0.98)",
        "t - T*floor(t/T) < 0.1*T ? sin(10*pi*(t/T - floor(t/T))) : 0", "t/T - floor(t/T)",
        "sign(sin(2*pi*t/T))", "t/T - floor(t/T) < 0.05", "floor(4*(t/T - floor(t/T)))"}) {
    for (const double cycles : {2.0, 7.3, 100.0, 400.0}) {
      const double period = 0.1 + 3 * fraction_drawn(random);
      const double start = 10 * fraction_drawn(random);
      const double window = cycles * period;
      const auto found = find_period({function_of("t", text, {{"T", period}}, "here")}, start,
                                     start + window, window / 5000, window / 2);
      EXPECT_NEAR(found.value_or(0), period, 1e-8 * period) << text << ", " << cycles << " cycles";
    }
  }
}

TEST(Period, IsFoundWhereFewSamplesLieNearAJump) {
  for (const auto& [text, cycles] : {std::pair{"sign(sin(2*pi*t))", 329},
                                     {"t - floor(t) < 0.05", 377},
                                     {"t - floor(t) < 0.97", 3}}) {
    for (const double shortest : {0.02, 0.033, 0.07}) {
      const auto found =
          find_period({function_of("t", text, {}, "here")}, 0, cycles, shortest, 1.5);
      EXPECT_NEAR(found.value_or(0), 1, 1e-8) << text;
    }
  }
}

TEST(Period, IsFoundForANoisyTable) {
  std::mt19937 random(2);
  for (const unsigned count : {10U, 100U, 1000U}) {
    std::vector<TableRow> rows;
    for (unsigned i = 0; i < count; ++i) {
      const double time = 0.951 * i / count;
      rows.push_back(
          {time, std::exp(-50 * std::pow(time - 0.2, 2)) + 0.05 * fraction_drawn(random), i});
    }
    const DataTable table("q", "", rows, true, 0.951);
    EXPECT_NEAR(find_period({table}, 0, 300, 0.01, 150).value_or(0), 0.951, 1e-8) << count;
  }
}

TEST(Period, IsSharedByAllSignals) {
  EXPECT_NEAR(period_of({"3", "1e-6*sin(2*pi*t)", "0", "1e6*sin(2*pi*t/1.1)"}), 11, 1e-8);
  EXPECT_NEAR(period_of({"sin(40*pi*t)", "sign(sin(pi*t))"}), 2, 1e-8);
  EXPECT_EQ(period_of({"sin(2*pi*t)", "1e-6*t"}), 0);
}

TEST(Period, KeepsToItsBounds) {
  for (const std::string text : {"sin(2*pi*t)", "sign(sin(2*pi*t))"}) {
    EXPECT_NEAR(period_of({text}, 1, 1), 1, 1e-8);
    EXPECT_NEAR(period_of({text}, 1.001, 20), 2, 1e-8);
    EXPECT_NEAR(period_of({text}, 300.5, 1000), 301, 1e-6);
    EXPECT_EQ(period_of({text}, 0.1, 0.999), 0);
    EXPECT_EQ(period_of({text}, 0, 2), 0);
  }
}

TEST(Period, IsNotInvented) {
  EXPECT_EQ(period_of({}), 0);
  for (const std::string text :
       {"2", "sin(t)^2 + cos(t)^2", "t", "min(t, 1)", "t > 3", "exp(-t)", "tanh(5*t)",
        "exp(-100*(t - 5)^2)", "t > 1 && t < 1.2", "exp(-0.001*t) * sin(2*pi*t)",
        "min(t, 1) * sin(2*pi*t)", "sin(t^2)", "sin(2*pi*t) + sin(2*pi*sqrt(2)*t)", "sqrt(sin(t))",
        "t < 40 ? sin(t) : 1/0"}) {
    EXPECT_EQ(period_of({text}), 0) << text;
  }
}

}  // namespace efflux::input_test
