#include <efflux/input/parameters.h>

#include <gtest/gtest.h>

#include "input_test_support.h"

namespace efflux::input_test {
namespace {

using Lines = std::vector<std::string>;

/// Reads each kind of key, as the settings of a run do.
struct SampleSettings {
  explicit SampleSettings(const Parameters& parameters) {
    const Section time = parameters.section("Time");
    step = time.number("Time step", "0.1", "Step size.", positive);
    order = time.integer("Order", "2", "BDF order.", {1, 2});
    scheme = time.choice("Scheme", "standard", "Splitting.", {"standard", "grad-div"});
    adapt = time.flag("Adapt", "false", "Adapt.");
    steps = time.numbers("Steps", "Study.", positive);
    const Section output = parameters.section("Output");
    title = output.text("Title", "run #1", "Title.");
    forces = output.names("Forces on", "Boundaries.");
    probes = output.rows("Probes", "Points.");
    file = output.path("File", "File.");
    for (const auto& [label, section] : parameters.labelled_sections("Boundary")) {
      std::string summary = label + ":" + section.text("Type", "wall", "Type.");
      summary += ":" + section.text("Value", "0", "Value.");
      boundaries.push_back(summary);
    }
    parameters.reject_unknown();
  }

  auto all() const {
    return std::tie(step, order, scheme, adapt, steps, title, forces, probes, file, boundaries);
  }

  double step;
  unsigned order;
  std::string scheme;
  bool adapt;
  std::vector<double> steps;
  std::string title;
  Lines forces;
  std::vector<std::vector<double>> probes;
  std::filesystem::path file;
  Lines boundaries;
};

class PrmFile : public testing::Test {
 protected:
  Parameters load(const std::string& text, const Lines& overrides = {}) const {
    scratch.write("case.prm", text);
    return Parameters("case.prm", overrides);
  }
  SampleSettings read(const std::string& text, const Lines& overrides = {}) const {
    return SampleSettings(load(text, overrides));
  }
  std::string error(const std::string& text, const Lines& overrides = {}) const {
    return error_of([&] { read(text, overrides); });
  }
  /// The cause that is reported for one bad value.
  std::string cause(const std::string& section, const std::string& key,
                    const std::string& value) const {
    const std::string message =
        error("subsection " + section + "\nset " + key + "=" + value + "\nend");
    const std::string place = "case.prm:2: " + section + "/" + key + ": ";
    return message.rfind(place, 0) == 0 ? message.substr(place.size()) : message;
  }

  ScratchDirectory scratch;
};

constexpr const char* full_prm = R"(# A comment that ends in a backslash \
subsection Time
  set Time step = 1
  set Order = 1  # comment
  set Scheme = grad-div
  set Adapt = on
  set Steps = 0.1,0.05, \
              +1e-2
end
subsection Output
  set Title = a \# b = c
  set Forces on = wall, "left, top"
  set Probes = 4,4; -1, 0.5;
  set File = "meshes/../a b.msh"
end
subsection Boundary Inlet/Süd 2
  set Type = velocity
end
subsection Time
  set Time step = 0.25
end
)";

TEST_F(PrmFile, GivesEveryKindOfValue) {
  const SampleSettings settings = read(full_prm);
  EXPECT_EQ(settings.step, 0.25);
  EXPECT_EQ(settings.order, 1U);
  EXPECT_EQ(settings.scheme, "grad-div");
  EXPECT_TRUE(settings.adapt);
  EXPECT_EQ(settings.steps, (std::vector<double>{0.1, 0.05, 0.01}));
  EXPECT_EQ(settings.title, "a # b = c");
  EXPECT_EQ(settings.forces, (Lines{"wall", "left, top"}));
  EXPECT_EQ(settings.probes, (std::vector<std::vector<double>>{{4, 4}, {-1, 0.5}}));
  EXPECT_EQ(settings.file, scratch.path() / "a b.msh");
  EXPECT_EQ(settings.boundaries, Lines{"Inlet/Süd 2:velocity:0"});
}

TEST_F(PrmFile, EmptyValueTakesTheDefault) {
  const Parameters parameters = load(full_prm, {"Time/Order="});
  EXPECT_EQ(SampleSettings(parameters).order, 2U);
  EXPECT_FALSE(parameters.section("Time").is_set("Order"));
  EXPECT_TRUE(parameters.section("Time").is_set("Scheme"));
}

TEST_F(PrmFile, ReadsTheSameHoweverItWasSaved) {
  const SampleSettings clean = read(
      "subsection Time\nset Time step = 1e-3\nset Scheme = grad-div\nend\n"
      "subsection Boundary Süd\nset Value = -1\nend\n");
  const std::u16string wide =
      u"\uFEFFSUBSECTION\ttime\r\nSet time\u00A0 STEP=1e\u22123\u200B\r\nset "
      u"Scheme=Grad\u2013Div\r\n"
      u"End\r\nsubsection boundary\u202FSüd\r\nset Value = \u22121\r\nend";
  EXPECT_EQ(read(wide_bytes(wide, false)).all(), clean.all());
  EXPECT_EQ(read(wide_bytes(wide.substr(1), true)).all(), clean.all());
  EXPECT_EQ(read("subsection Time\rset Time\xA0step = 1e\x96"
                 "3\rset Scheme = grad-div\rend\rsubsection Boundary S\xFC"
                 "d\rset Value = -1\rend")
                .all(),
            clean.all());
}

TEST_F(PrmFile, IncludesRelativeToTheIncludingFile) {
  scratch.write("base/a.prm", "subsection Output\ninclude keys.prm\nend");
  scratch.write("base/keys.prm", "set File = m.msh");
  EXPECT_EQ(read("include base/a.prm").file, scratch.path() / "base/m.msh");
  EXPECT_EQ(read("include base/a.prm", {"Output/File=./d/m=1"}).file, scratch.path() / "d/m=1");
}

TEST_F(PrmFile, PathLeavesASymbolicLinkThroughItsTarget) {
  scratch.write("far/meshes/m.msh", "");
  std::filesystem::create_directory_symlink("far/meshes", "link");
  EXPECT_TRUE(exists(read("", {"Output/File=link/../meshes/m.msh"}).file));
}

TEST_F(PrmFile, LabelsRepeatInOneFileAndAmendAcrossFiles) {
  const std::string inlet = "subsection Boundary in\nset Type = a\nend\n";
  const std::string value = "subsection Boundary in\nset Value = 1\nend\n";
  scratch.write("base.prm", inlet);
  EXPECT_EQ(read(inlet + value).boundaries, (Lines{"in:a:0", "in:wall:1"}));
  EXPECT_EQ(read("include base.prm\n" + value).boundaries, Lines{"in:a:1"});
  EXPECT_EQ(load(inlet + value).labelled_sections("Boundary")[1].second.where(),
            "case.prm:4: Boundary in");
}

TEST_F(PrmFile, OverrideFindsItsLabel) {
  const std::string text =
      "subsection Boundary in\nend\nsubsection Boundary IN\nend\n"
      "subsection Boundary a/b\nend";
  EXPECT_EQ(read(text, {"Boundary IN/Type=x", "boundary A/B/value=1/2", "Boundary c/Type=y",
                        "Boundary c/Value=#"})
                .boundaries,
            (Lines{"in:wall:0", "IN:x:0", "a/b:wall:1/2", "c:y:#"}));
  EXPECT_EQ(error(text, {"Boundary In/Type=x"}),
            R"(--set "Boundary In/Type=x": "In" could mean "in" or "IN")");
}

TEST_F(PrmFile, NamesThePlace) {
  const Parameters parameters =
      load("\r\nsubsection time\r\nset order = 1\r\nend", {"Time/Adapt=no"});
  EXPECT_EQ(parameters.section("Time").where("Order"), "case.prm:3: Time/Order");
  EXPECT_EQ(parameters.section("Time").where("Steps"), "case.prm:2: Time/Steps");
  EXPECT_EQ(parameters.section("Time").where("Adapt"), R"(--set "Time/Adapt=no": Time/Adapt)");
  EXPECT_EQ(parameters.section("Mesh").where("File"), "case.prm: Mesh/File");
  EXPECT_EQ(Parameters().section("Mesh").where(), "Mesh");
}

TEST_F(PrmFile, RefusesBrokenSyntax) {
  scratch.write("d/back.prm", "include ../case.prm");
  EXPECT_EQ(error_of([] { return Parameters("no.prm"); }), "no.prm: no such file");
  EXPECT_EQ(error("include d"), "case.prm:1: cannot include d: is a directory, not a file");
  EXPECT_EQ(error("include d/back.prm"),
            "d/back.prm:1: include loop: case.prm -> d/back.prm -> d/../case.prm");
  EXPECT_EQ(error("\nend"), R"(case.prm:2: "end" without a subsection to close)");
  EXPECT_EQ(error("subsection Time"), R"(case.prm:1: subsection "Time" has no "end")");
  EXPECT_EQ(error("subsection Time\nsubsection Output"),
            R"(case.prm:2: subsection "Output" begins inside "Time" (case.prm:1); )"
            R"(subsections do not nest, so is an "end" missing?)");
  EXPECT_EQ(error("Order = 1"),
            R"(case.prm:1: cannot understand "Order = 1"; write "set Key = value")");
  EXPECT_EQ(error("subsecton Time"),
            R"(case.prm:1: cannot understand "subsecton Time"; did you mean "subsection"?)");
  EXPECT_EQ(error("set Order 1"), R"(case.prm:1: expected "set Key = value", found "set Order 1")");
  EXPECT_EQ(error("PK\x03"), R"(case.prm:1: "PK\x03" is not plain text)");
  EXPECT_EQ(error("", {"Order=1/2"}), R"(--set "Order=1/2": expected "Section/Key=value")");
}

TEST_F(PrmFile, RefusesUnknownNames) {
  EXPECT_EQ(cause("Time", "Timestep", "1"), R"(unknown key; did you mean "Time step"?)");
  EXPECT_EQ(cause("Time", "Title", "1"), "unknown key here; it belongs in subsection Output");
  EXPECT_EQ(cause("Boundary a", "Speed", "1"), "unknown key; the keys are Type, Value");
  EXPECT_EQ(error("set Order = 1"),
            R"(case.prm:1: "Order" is set outside any subsection; it belongs in subsection Time)");
  EXPECT_EQ(error("subsection Tiem\nend"),
            R"(case.prm:1: unknown subsection "Tiem"; did you mean "Time"?)");
  EXPECT_EQ(error("subsection Boundry in\nend"),
            R"(case.prm:1: unknown subsection "Boundry in"; did you mean "Boundary in"?)");
  EXPECT_EQ(error("subsection Boundary\nend"),
            R"(case.prm:1: subsection "Boundary" needs a label, as in "Boundary NAME")");
  EXPECT_EQ(error("", {"Fluid/a=1"}), R"(--set "Fluid/a=1": unknown subsection "Fluid"; )"
                                      "the subsections are Time, Output, Boundary NAME");
}

TEST_F(PrmFile, RefusesBadValues) {
  EXPECT_EQ(cause("Time", "Time step", "0,1"), R"("0,1" has a decimal comma; use a point)");
  EXPECT_EQ(cause("Time", "Time step", "nan"), R"("nan" is not a finite number)");
  EXPECT_EQ(cause("Time", "Time step", "inf"), R"("inf" is not a finite number)");
  EXPECT_EQ(cause("Time", "Time step", "1e999"),
            R"("1e999" is beyond the range of double precision)");
  EXPECT_EQ(cause("Time", "Time step", "1 s"), R"("1 s" is not a number: unexpected "s")");
  EXPECT_EQ(cause("Time", "Time step", "0"), R"("0" is out of range; it must be above 0)");
  EXPECT_EQ(cause("Time", "Order", "3"), R"("3" is out of range; it must be from 1 to 2)");
  EXPECT_EQ(cause("Time", "Order", "1.5"), R"("1.5" is not a whole number)");
  EXPECT_EQ(cause("Time", "Scheme", "graddiv"),
            R"("graddiv" is not one of standard | grad-div; did you mean "grad-div"?)");
  EXPECT_EQ(cause("Time", "Adapt", "1"), R"("1" is not one of true | false | on | off | yes | no)");
  EXPECT_EQ(cause("Time", "Steps", "1,,2"), R"("1,,2" has an empty item)");
  EXPECT_EQ(cause("Output", "Forces on", "\"a"), R"(a closing quote is missing in ""a")");
  EXPECT_EQ(error_of([] { Parameters().section("A").integer("N", "5e9", ""); }),
            R"(A/N: "5e9" is out of range; it must be from 0 to 4294967295)");
}

TEST_F(PrmFile, SpotsDecimalCommasInLists) {
  for (const std::string list : {"0,1, 0,05", "1,5, 2,5", "1,05", "1,5; 2,5", "0,1"}) {
    EXPECT_EQ(cause("Time", "Steps", list), '"' + list + "\" has a decimal comma; use a point");
  }
  EXPECT_EQ(cause("Output", "Probes", "1, 2; 0,15, 0,2"),
            R"("0,15, 0,2" has a decimal comma; use a point)");
  EXPECT_EQ(read("", {"Time/Steps=4,4"}).steps, (std::vector<double>{4, 4}));
}

TEST_F(PrmFile, PrintedFileRepeatsTheRunFromElsewhere) {
  const Parameters parameters =
      load(full_prm, {"Boundary #3/Value=a\\#b\\", "Time/Order=", "Output/File=\"a \""});
  const SampleSettings settings(parameters);
  const std::string printed = parameters.as_prm(false);
  EXPECT_EQ(SampleSettings(parameters).all(), settings.all());
  EXPECT_EQ(parameters.as_prm(false), printed);
  for (const bool with_help : {false, true}) {
    scratch.write("elsewhere/again.prm", parameters.as_prm(with_help));
    const Parameters again("elsewhere/again.prm");
    EXPECT_EQ(SampleSettings(again).all(), settings.all());
    EXPECT_EQ(again.as_prm(false), printed);
  }
}

TEST(PrmPrinting, ListsKeysInOrderOfDeclaration) {
  const Parameters parameters;
  parameters.section("Time").number("Step", "0.1", "Limits |u| dt.", {0, 1, true});
  parameters.labelled_sections("Boundary");
  parameters.section("Boundary NAME").choice("Type", "slip", "Kind.", {"slip", "open"});
  parameters.section("Time").path("File", "Table.");
  EXPECT_EQ(parameters.as_prm(true), R"(subsection Time
  # Limits |u| dt. [number, above 0 and at most 1]
  # set Step = 0.1

  # Table. [path]
  # set File =
end

# subsection Boundary NAME
  # Kind. [slip | open]
  # set Type = slip
# end
)");
  EXPECT_EQ(parameters.as_markdown(), R"(## Time

| Key | Default | Values | Meaning |
|---|---|---|---|
| `Step` | `0.1` | number, above 0 and at most 1 | Limits \|u\| dt. |
| `File` |  | path | Table. |

## Boundary NAME

| Key | Default | Values | Meaning |
|---|---|---|---|
| `Type` | `slip` | slip \| open | Kind. |
)");
}

}  // namespace
}  // namespace efflux::input_test
