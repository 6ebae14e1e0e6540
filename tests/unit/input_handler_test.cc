// Keys that a case declares on deal.II's ParameterHandler.
#include <efflux/input/parameters.h>

#include <deal.II/base/parameter_handler.h>

#include <gtest/gtest.h>

#include "input_test_support.h"

namespace efflux::input_test {
namespace {

namespace patterns = dealii::Patterns;
using Overrides = std::vector<std::string>;

struct Jet {
  void declare(dealii::ParameterHandler& prm) {
    prm.add_parameter("Seed", seed);
    prm.add_parameter("Title", title);
    prm.enter_subsection("Jet");
    prm.declare_entry("Angle", "0", patterns::Double(0, M_PI), "Of the axis.");
    prm.declare_alias("Angle", "Tilt");
    prm.add_parameter("Pulsed", is_pulsed);
    prm.add_parameter("Profile", profile, "", patterns::Selection("flat|top-hat"));
    prm.add_action("Profile", [this](const std::string& value) {
      AssertThrow(value == "flat" || !is_pulsed, dealii::ExcMessage("a pulsed jet\nis flat"));
    });
    prm.enter_subsection("Nozzle");
    prm.add_parameter("Widths", widths, "", patterns::List(patterns::Double(0), 1, 2));
    prm.add_parameter("Table", table, "", patterns::FileName());
    prm.leave_subsection();
    prm.leave_subsection();
  }
  auto all() const { return std::tie(seed, title, angle, is_pulsed, profile, widths, table); }

  int seed = 1;
  std::string title;
  double angle = 0;
  bool is_pulsed = false;
  std::string profile = "flat";
  std::vector<double> widths{1};
  std::string table;
};

class CaseKeys : public testing::Test {
 protected:
  Parameters read(const std::string& text, const Overrides& overrides = {},
                  const std::string& name = "case.prm") {
    scratch.write(name, text);
    Parameters parameters(name, overrides);
    parameters.section("Time").number("Time step", "0.1", "", positive);
    parameters.labelled_sections("Boundary");
    jet = {};
    parameters.read_with_handler([&](auto& prm) { jet.declare(prm); },
                                 [&](auto& prm) { jet.angle = prm.get_double({"Jet"}, "Angle"); });
    parameters.reject_unknown();
    return parameters;
  }
  std::string error(const std::string& text, const Overrides& overrides = {}) {
    return error_of([&] { read(text, overrides); });
  }

  ScratchDirectory scratch;
  Jet jet;
};

constexpr const char* jet_prm =
    "set seed = \u22121e3\nsubsection JET\nsubsection nozzle\nset Widths = 1,2\nset Table = t.csv\n"
    "end\nset tilt = 3.141592\nset Profile = Top\u2013Hat\nset Pulsed = off\nend\n";

TEST_F(CaseKeys, AreReadTolerantly) {
  read(jet_prm, {}, "d/case.prm");
  const Jet expected{-1000, "", 3.141592, false, "top-hat", {1, 2}, scratch.path() / "d/t.csv"};
  EXPECT_EQ(jet.all(), expected.all());
  read("", {"jet/nozzle/widths=3", "Jet/Pulsed=Yes", "Seed=4"});
  EXPECT_EQ(jet.all(), (Jet{4, "", 0, true, "flat", {3}, ""}.all()));
}

TEST_F(CaseKeys, GetOurMessages) {
  const auto in_jet = [&](const std::string& lines) {
    return error("subsection Jet\n" + lines + "\nend");
  };
  EXPECT_EQ(in_jet("set Angle = 0,5"),
            R"(case.prm:2: Jet/Angle: "0,5" has a decimal comma; use a point)");
  EXPECT_EQ(in_jet("set Angle = 4"),
            R"(case.prm:2: Jet/Angle: "4" is out of range; it must be from 0 to 3.14159)");
  EXPECT_EQ(in_jet("set Angel = 1"),
            R"(case.prm:2: Jet/Angel: unknown key; did you mean "Angle"?)");
  EXPECT_EQ(in_jet("set Widths = 1"),
            "case.prm:2: Jet/Widths: unknown key here; it belongs in subsection Jet/Nozzle");
  EXPECT_EQ(in_jet("set Seed = 1"),
            "case.prm:2: Jet/Seed: unknown key here; it belongs outside any subsection");
  EXPECT_EQ(in_jet("set Pulsed = on\nset Profile = top-hat"),
            "case.prm:3: Jet/Profile: a pulsed jet is flat");
  const std::string mismatch = in_jet("subsection Nozzle\nset Widths = 1, 2, 3\nend");
  EXPECT_EQ(mismatch.rfind(R"(case.prm:3: Jet/Nozzle/Widths: "1, 2, 3" does not match [List)", 0),
            0U)
      << mismatch;
  EXPECT_EQ(error("set Seed = 1.5"), R"(case.prm:1: Seed: "1.5" is not a whole number)");
}

TEST_F(CaseKeys, NestOnlyAsDeclared) {
  const std::string hint = R"(; subsections do not nest, so is an "end" missing?)";
  EXPECT_EQ(error("subsection Time\nsubsection Jet\nend\nend"),
            R"(case.prm:2: subsection "Jet" begins inside "Time" (case.prm:1))" + hint);
  EXPECT_EQ(error("subsection Jet\nsubsection Time\nend\nend"),
            R"(case.prm:2: subsection "Time" begins inside "Jet" (case.prm:1))" + hint);
  EXPECT_EQ(error("subsection Boundary a\nsubsection b\nend\nend"),
            R"(case.prm:2: subsection "b" begins inside "Boundary a" (case.prm:1))" + hint);
  EXPECT_EQ(error("subsection Jet\nsubsection Nozle\nend\nend"),
            R"(case.prm:2: unknown subsection "Jet/Nozle"; did you mean "Jet/Nozzle"?)");
}

TEST_F(CaseKeys, ArePrintedAndReadBack) {
  const Parameters first = read(jet_prm);
  const Jet expected = jet;
  EXPECT_NE(
      first.as_markdown().find("| `Angle` | `0` | number, from 0 to 3.14159 | Of the axis. |"),
      std::string::npos);
  for (const auto& [name, text] :
       {std::pair("d/short.prm", first.as_prm(false)), std::pair("d/long.prm", first.as_prm(true)),
        std::pair("d/long.json", first.as_json())}) {
    EXPECT_EQ(read(text, {}, name).as_prm(true), first.as_prm(true)) << text;
    EXPECT_EQ(jet.all(), expected.all());
  }
}

TEST_F(CaseKeys, PassToAndFromAPlainHandlerAsJson) {
  std::istringstream printed(read(jet_prm, {"Time/Time step=0.25"}).as_json());
  const Jet expected = jet;
  Jet plain;
  dealii::ParameterHandler prm;
  plain.declare(prm);
  prm.enter_subsection("Time");
  prm.declare_entry("Time step", "0.1", patterns::Double(0));
  prm.leave_subsection();
  prm.parse_input_from_json(printed);
  plain.angle = prm.get_double({"Jet"}, "Angle");
  EXPECT_EQ(plain.all(), expected.all());
  for (const auto style : {dealii::ParameterHandler::JSON, dealii::ParameterHandler::ShortJSON}) {
    std::ostringstream out;
    prm.print_parameters(out, style);
    EXPECT_EQ(read(out.str(), {}, "case.json").section("Time").values().at("Time step"), "0.25");
    EXPECT_EQ(jet.all(), expected.all());
  }
}

TEST_F(CaseKeys, AreRequiredOfTheChosenCaseOnly) {
  scratch.write("case.prm", "");
  const auto declare = [](auto& prm) {
    prm.declare_entry("Flow rate", "0", patterns::Double(), "", true);
  };
  const auto parse = [](auto& /*prm*/) { throw std::runtime_error("too fast"); };
  EXPECT_NO_THROW(Parameters("case.prm").read_with_handler(declare));
  EXPECT_EQ(error_of([&] { Parameters("case.prm").read_with_handler(declare, parse); }),
            "case.prm: Flow rate: this key must be set");
  EXPECT_EQ(
      error_of([&] { Parameters("case.prm", {"Flow rate=9"}).read_with_handler(declare, parse); }),
      "case.prm: too fast");
}

TEST_F(CaseKeys, SharedByTwoCasesRunOnlyTheirOwnActions) {
  scratch.write("case.prm", "set Rate = 2");
  const Parameters parameters("case.prm");
  double first = 0;
  double second = 0;
  parameters.read_with_handler([&](auto& prm) { prm.add_parameter("Rate", first); });
  first = -1;
  parameters.read_with_handler([&](auto& prm) { prm.add_parameter("Rate", second); });
  EXPECT_EQ(first, -1);
  EXPECT_EQ(second, 2);
}

}  // namespace
}  // namespace efflux::input_test
