#include <efflux/output/formats/uncertain_value.h>

#include <gtest/gtest.h>

#include <cmath>

namespace efflux {
namespace {

TEST(UncertainValue, EndsAtTheLeadingDigitOfItsError) {
  EXPECT_EQ(with_error(5.579312, 2.3e-6, 1e-3), "5.579, error +2.3e-06");
  EXPECT_EQ(with_error(5.579312, 2.34e-4), "5.5793, error +2.3e-04");
  EXPECT_EQ(with_error(-0.0106189, -4e-6), "-0.010619, error -4.0e-06");
  EXPECT_EQ(with_error(2.5, 1e-3), "2.500, error +1.0e-03");
  EXPECT_EQ(with_error(12.3, 2), "12, error +2.0e+00");
  EXPECT_EQ(with_error(12345.6, 230), "1.23e+04, error +2.3e+02");
  EXPECT_EQ(with_error(1.23456e-9, 2e-12), "1.235e-09, error +2.0e-12");
}

TEST(UncertainValue, FollowsARoundingThatCarries) {
  EXPECT_EQ(with_error(9.9996, 2e-3), "10.000, error +2.0e-03");
  EXPECT_EQ(with_error(1.234567, 9.97e-5), "1.2346, error +1.0e-04");
}

TEST(UncertainValue, KeepsFromOneToFifteenDigits) {
  EXPECT_EQ(with_error(3.2e-6, -2e-4), "3e-06, error -2.0e-04");
  EXPECT_EQ(with_error(1.0 / 3, 1e-30), "0.333333333333333, error +1.0e-30");
  EXPECT_EQ(with_error(-0.0, 1e-3), "0, error +1.0e-03");
}

TEST(UncertainValue, TakesNumbersWithoutDigits) {
  EXPECT_EQ(with_error(1.0 / 3, 0), "0.33333333, error 0");
  EXPECT_EQ(with_error(2.5, NAN), "2.5, error unknown");
  EXPECT_EQ(with_error(2.5, -HUGE_VAL), "2.5, error unknown");
  EXPECT_EQ(with_error(NAN, 1), "nan, error +1.0e+00");
}

}  // namespace
}  // namespace efflux
