#include <efflux/input/parameters.h>

#include <gtest/gtest.h>

#include "input_test_support.h"

namespace efflux::input_test {
namespace {

class JsonFile : public testing::Test {
 protected:
  static Parameters declared(const Parameters& parameters) {
    const Section time = parameters.section("Time");
    time.number("Time step", "0.1", "Step \"size\".", positive);
    time.integer("Order", "2", "");
    time.flag("Adapt", "no", "");
    time.path("Table", "");
    time.number("Radius_2d", "1", "");
    time.number("u_10", "1", "");
    for (const auto& labelled : parameters.labelled_sections("Boundary")) {
      labelled.second.text("Value", "0", "");
    }
    parameters.reject_unknown();
    return parameters;
  }
  Parameters read(const std::string& text, const std::string& name = "case.json") const {
    scratch.write(name, text);
    return declared(Parameters(name));
  }
  std::string error(const std::string& text) const {
    return error_of([&] { read(text); });
  }

  ScratchDirectory scratch;
};

TEST_F(JsonFile, EveryFormMeansWhatThePrmFileDoes) {
  const std::string expected =
      read(
          "subsection Time\nset Time step = 1e-3\nset Adapt = on\nset Radius_2d = 2\nset u_10 = 3\n"
          "end\nsubsection Boundary Süd_20\nset Value = 1\nend\nsubsection Boundary top\nend",
          "case.prm")
          .as_prm(false);
  for (const std::string text : {
           R"({"Time": {"Time_20step": "1e-3", "Adapt": "true", "Radius_5f2d": "2", "u_5f10": "3"},
               "Boundary_20S_c3_bcd_5f20": {"Value": "1"}, "Boundary_20top": ""})",
           R"({"time": {"TIME STEP": 1e-3, "Adapt": true, "Order": null, "Radius_2d": 2, "u_10": 3},
               "Boundary S\u00fcd_20": {"value": 1}, "Boundary top": {}})",
           R"({"Time": {"Time step": {"value": "1e-3", "default_value": "0.1", "pattern": "0"},
                        "Order": {"value": "2", "default_value": "2", "documentation": "a: {"},
                        "Step": {"alias": "Time step", "deprecation_status": "false"},
                        "Radius_2d": {"value": "2", "default_value": "2"}, "u_10": {"value": 3},
                        "Adapt": {"value": "yes"}},
               "Boundary Süd_20": {"Value": {"value": "1"}}, "Boundary top": {}})"}) {
    EXPECT_EQ(read(text).as_prm(false), expected) << text;
    EXPECT_EQ(read("\uFEFF" + text, "CASE.JSON").as_prm(false), expected) << text;
  }
}

TEST_F(JsonFile, PrintedFileKeepsWhatWasSet) {
  const Parameters first = read(
      "subsection Time\nset Order = 2\nset Table = a.csv\nend\n"
      "subsection Boundary a/\"b\".ü\nset Value = 0\nend\nsubsection Boundary a/\"b\".ü\nend",
      "case.prm");
  const Parameters again = read(first.as_json(), "elsewhere/again.json");
  EXPECT_TRUE(again.section("Time").is_set("Order"));
  EXPECT_FALSE(again.section("Time").is_set("Time step"));
  EXPECT_EQ(again.as_prm(true), first.as_prm(true));
  EXPECT_EQ(again.as_json(), first.as_json());
}

TEST_F(JsonFile, MistakesNameTheirLine) {
  EXPECT_EQ(error("{\"Time\": {\r\n\"Order\": 1,\r\n\"Timestep\": 1}}"),
            R"(case.json:3: Time/Timestep: unknown key; did you mean "Time step"?)");
  EXPECT_EQ(error("{\"Time\": {\"Time_20step\": {\n\"value\": \"0,1\"}}}"),
            R"(case.json:2: Time/Time step: "0,1" has a decimal comma; use a point)");
  EXPECT_EQ(error("{\n\"Tiem\": {}}"),
            R"(case.json:2: unknown subsection "Tiem"; did you mean "Time"?)");
  EXPECT_EQ(error(R"({"Order": 1})"),
            R"(case.json:1: "Order" is set outside any subsection; it belongs in subsection Time)");
  EXPECT_EQ(error(R"({"Time": {"Order": [1]}})"),
            R"(case.json:1: "Order" is an array; write a list as one string, as in "1, 2")");
  EXPECT_EQ(error(R"({"Time": {"Table": "\u0000"}})"), R"(case.json:1: "\x00" is not plain text)");
  EXPECT_EQ(error("\n[1]"), R"(case.json:2: expected "{", and the subsections inside it)");
  EXPECT_EQ(error(std::string(100000, '[')), "case.json:1: the brackets nest too deeply");
  for (const char* text : {"{\"Time\": {\n\"Order\": 1,}}", "{\n\"Time", "{}\n{}", "\n\n"}) {
    EXPECT_EQ(error(text).rfind("case.json:2: this is not valid JSON: ", 0), 0U) << error(text);
  }
}

TEST(SectionValues, AreSpeltOneWay) {
  const ScratchDirectory scratch;
  scratch.write("case.prm",
                "subsection A\nset step = +5e-3\nset Count = 4e9\nset Name = GRAD-DIV\n"
                "set Steps = 1e-1,0.050,\nset Adapt = on\nset Title = 1.0,  b\nend");
  const Section section = Parameters("case.prm").section("A");
  section.number("Step", "1", "");
  section.number("End", "8.0", "");
  section.integer("Count", "1", "");
  section.choice("Name", "standard", "", {"standard", "grad-div"});
  section.numbers("Steps", "");
  section.numbers("Levels", "");
  section.flag("Adapt", "no", "");
  section.text("Title", "", "");
  const std::map<std::string, std::string> expected{
      {"Step", "0.005"},      {"End", "8"},   {"Count", "4000000000"}, {"Name", "grad-div"},
      {"Steps", "0.1, 0.05"}, {"Levels", ""}, {"Adapt", "true"},       {"Title", "1.0,  b"}};
  EXPECT_EQ(section.values(), expected);
}

}  // namespace
}  // namespace efflux::input_test
