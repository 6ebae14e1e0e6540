#include <efflux/input/formulas/formula.h>

#include <gtest/gtest.h>

#include <cmath>

#include "input_test_support.h"

namespace efflux::input_test {
namespace {

using Triple = std::array<double, 3>;

/// At x = 2, y = 3, z = 4 and t = 5.
double formula_value(const std::string& text) {
  return Formula(text, 1, 3, {{"Umax", 1.5}}, "here")({2, 3, 4}, 5)[0];
}

std::string formula_error(const std::string& text, unsigned components = 1) {
  return error_of([&] { return Formula(text, components, 2, {{"Umax", 1.5}}, "here"); });
}

std::string constants_error(const std::string& text) {
  return error_of([&] { parse_constants(text, "here"); });
}

}  // namespace

TEST(Formula, FollowsMathematics) {
  const std::map<std::string, double> expected{{"x + 10*y + 100*z + 1000*t", 5432},
                                               {"-x^2", -4},
                                               {"-2^2", -4},
                                               {"2^3^2", 512},
                                               {"x^y^x", 512},
                                               {"2^-x*3", 0.75},
                                               {"Umax*x", 3},
                                               {"pi", M_PI},
                                               {"Pi", M_PI},
                                               {"_pi", M_PI},
                                               {"_e", M_E},
                                               {"\u2212x\u00A0+ 1", -1},
                                               {"x < y ? 7 : 8", 7},
                                               {"x > y ? 1 : y > z ? 2 : 3", 3},
                                               {"if(x >= y, 7, 8)", 8},
                                               {"x == 2 && y != 2", 1},
                                               {"x > 2 & y > 2", 0},
                                               {"1 || 0 && 0", 1},
                                               {"x > 2 | y > 2", 1},
                                               {"0.5 && 1", 1},
                                               {"0.5 || 0", 1},
                                               {"x&&-1", 1},
                                               {"pow (x, y)", 8},
                                               {"floor(-x/4)", -1},
                                               {"ceil(x/4)", 1},
                                               {"int(2.5)", 3},
                                               {"sign(-x)", -1},
                                               {"min(z,x,y)", 2},
                                               {"max(1,5)", 5},
                                               {"log(x)", std::log(2)},
                                               {"erf(x)", std::erf(2)},
                                               {"erfc(x)", std::erfc(2)},
                                               {"cot(x)", 1 / std::tan(2)},
                                               {"atan2(y, x)", std::atan2(3, 2)}};
  for (const auto& [text, value] : expected) {
    EXPECT_DOUBLE_EQ(formula_value(text), value) << text;
  }
}

TEST(Formula, HasComponents) {
  EXPECT_EQ(Formula("y; 7;", 2, 2, {}, "")({1, 2, 3}, 0), (Triple{2, 7, 0}));
  EXPECT_TRUE(Formula("0", 3, 3, {}, "").is_zero());
  EXPECT_TRUE(Formula("0.0; U - 1", 2, 2, {{"U", 1}}, "").is_zero());
  EXPECT_FALSE(Formula("0; x", 2, 2, {}, "").is_zero());
}

TEST(Formula, CopyOutlivesTheOriginal) {
  auto original = std::make_unique<Formula>("x*t", 1, 2, Constants{}, "");
  const Formula copy = *original;
  original.reset();
  EXPECT_EQ(copy({2, 0, 0}, 3), (Triple{6, 0, 0}));
}

TEST(Formula, SaysWhatIsWrongAndWhere) {
  const std::map<std::string, std::string> causes{
      {"x +", "a value is missing at the end"},
      {"x + * y", R"(unexpected "*" at character 5)"},
      {"x**2", R"(unexpected "**" at character 2; write a power with "^")"},
      {"x²", R"(unexpected "²" at character 2)"},
      {"2x", R"(an operator such as "*" is missing before "x" at character 2)"},
      {"2 (x)", R"(an operator such as "*" is missing before "(" at character 3)"},
      {"2*(x", R"("(" at character 3 is never closed)"},
      {"x)", R"-(unexpected ")" at character 2)-"},
      {"x ? 1", R"("?" at character 3 has no ":")"},
      {"2*Umx", R"(unknown name "Umx" at character 3; did you mean "Umax"?)"},
      {"PI", R"(unknown name "PI" at character 1; did you mean "pi"?)"},
      {"random()", R"(unknown name "random" at character 1)"},
      {"sin x", R"(the function "sin" at character 1 needs its arguments in brackets)"},
      {"pow(x)", R"(too few arguments for "pow")"},
      {"sin(1,5)", R"(too many arguments for "sin"; for a decimal comma, use a point)"},
      {"1,5*y", R"(unexpected "," at character 2; for a decimal comma, use a point)"},
      {"x*(1,5)", R"(unexpected "," at character 5; for a decimal comma, use a point)"},
      {"x = 1", R"(unexpected "=" at character 3; a formula assigns nothing, and "==" compares)"},
      {"1e999", "malformed or too large number at character 1"},
      {"1/0", "the value is not finite"},
      {"sqrt(-Umax)", "the value is not finite"},
      {"z", "there is no z in two dimensions"}};
  testing::internal::CaptureStderr();
  for (const auto& [text, cause] : causes) {
    EXPECT_EQ(formula_error(text), ("here: in \"" + text).append("\": ").append(cause));
  }
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(Formula, CountsComponents) {
  EXPECT_EQ(formula_error(" "), "here: the formula is empty");
  EXPECT_EQ(formula_error("1; 2"), R"(here: expected 1 component, found 2 in "1; 2")");
  EXPECT_EQ(formula_error("1", 2), R"(here: expected 2 components, found 1 in "1")");
  EXPECT_EQ(formula_error("y, 0", 2),
            R"(here: expected 2 components, found 1 in "y, 0"; separate components with ";")"
            " and write decimals with a point");
  EXPECT_EQ(formula_error("1;;", 2), R"(here: component 2 of "1;;" is empty)");
}

TEST(Formula, KnowsWhetherItUsesThePlace) {
  EXPECT_FALSE(Formula("sin(t); 1", 2, 2, {}, "").uses_place());
  for (const std::string text : {"x; 0", "t; y", "0; t*z"}) {
    EXPECT_TRUE(Formula(text, 2, 3, {}, "").uses_place());
  }
}

TEST(FunctionOf, HasOneVariableAndTheUsualMessages) {
  EXPECT_EQ(function_of("shear_rate", "k * shear_rate^\u22121", {{"k", 6}}, "here")(2), 3);
  const auto error = [](const std::string& text, const Constants& constants = {}) {
    return error_of([&] { function_of("shear_rate", text, constants, "here"); });
  };
  EXPECT_EQ(error(""), "here: the formula is empty");
  EXPECT_EQ(error("1; 2"), R"(here: expected 1 component, found 2 in "1; 2")");
  EXPECT_EQ(error("x"), R"(here: in "x": unknown name "x" at character 1)");
  EXPECT_EQ(error("1", {{"shear_rate", 1}}),
            R"(here: a constant cannot be named "shear_rate": that is this formula's variable)");
}

TEST(Constants, BuildOnEachOther) {
  EXPECT_EQ(parse_constants("H = 0.5, U = max(1, 4) * H; T = pi;", ""),
            (Constants{{"H", 0.5}, {"U", 2}, {"T", M_PI}}));
  EXPECT_EQ(parse_constants("", ""), Constants{});
}

TEST(Constants, MayTakeTheOtherSpellingsOfPi) {
  EXPECT_EQ(parse_constants("Pi = 3, D = 2 * Pi", "").at("D"), 6);
}

TEST(Constants, RefuseMistakes) {
  EXPECT_EQ(constants_error("t = 1"),
            R"(here: a constant cannot be named "t": x, y, z, t and pi are taken)");
  EXPECT_EQ(constants_error("a = 1, a = 2"), R"(here: the constant "a" is defined twice)");
  EXPECT_EQ(constants_error("H = 0,41"),
            R"(here: expected "name = value", found "41"; for a decimal comma, use a point)");
  EXPECT_EQ(constants_error("a = b, b = 1"), R"(here: in "b": unknown name "b" at character 1)");
  EXPECT_EQ(constants_error("a = 1/0"), R"(here: in "1/0": the value is not finite)");
  EXPECT_EQ(constants_error("2a = 1"),
            R"(here: "2a" is not a name: use up to 100 ASCII letters, digits and underscores,)"
            " and no digit first");
}

}  // namespace efflux::input_test
