// Damaged input must be read or refused with an InputError: no crash, and no other exception.
#include <gtest/gtest.h>

#include <random>

#include <efflux/base/text.h>
#include <efflux/input/formulas/formula.h>
#include <efflux/input/parameters.h>
#include "input_test_support.h"

namespace efflux::input_test {
namespace {

std::string input_mutant(std::string text, std::mt19937& random) {
  static const std::vector<std::string> fragments = split(
      "\\~#~\\#~=~,~;~\"~/~(~)~?~:~&&~|~^~-~.~..~0~1e999~nan~x~if(~min(~end~set~subsection~include~"
      "case.prm~\u2212~\u00A0~\u200B~\uFEFF~\xFF\xFE~\xFE\xFF~\xD8",
      '~');
  for (auto edits = 1 + random() % 3; edits > 0; --edits) {
    const std::size_t at = random() % (text.size() + 1);
    const std::size_t length = 1 + random() % 12;
    switch (random() % 6) {
      case 0:
        text.erase(at, length);
        break;
      case 1:
        text.replace(at, 1, 1, static_cast<char>(random()));
        break;
      case 2:
        text.insert(at, text.substr(random() % (text.size() + 1), length));
        break;
      case 3:
        text.insert(at, 1, " \t\r\n"[length % 4]);
        break;
      default:
        text.insert(at, fragments[random() % fragments.size()]);
    }
  }
  return text;
}

/// EFFLUX_MUTANTS sets the count, for a long run under sanitizers.
template <typename Read>
void read_input_mutants(const std::vector<std::string>& samples, Read read) {
  const char* requested = std::getenv("EFFLUX_MUTANTS");
  const unsigned long count = requested != nullptr ? std::stoul(requested) : 1000;
  std::mt19937 random(1);
  for (const std::string& sample : samples) {
    ASSERT_NO_THROW(read(sample)) << sample;
  }
  for (unsigned long i = 0; i < count && !testing::Test::HasFailure(); ++i) {
    const std::string mutant = input_mutant(samples[i % samples.size()], random);
    EXPECT_NO_THROW(error_of([&] { read(mutant); })) << testing::PrintToString(mutant);
  }
}

std::string read_and_print(const Parameters& parameters) {
  const Section section = parameters.section("Run");
  section.number("Step", "1", "", positive);
  section.integer("Order", "2", "");
  section.flag("Adapt", "no", "");
  section.numbers("Steps", "");
  section.rows("Probes", "");
  section.names("Forces on", "");
  section.path("File", "");
  for (const auto& labelled : parameters.labelled_sections("Boundary")) {
    labelled.second.choice("Type", "slip", "", {"slip", "no-slip"});
    labelled.second.text("Value", "0", "");
  }
  parameters.reject_unknown();
  return parameters.as_prm(false);
}

void expect_round_trip(const Parameters& parameters, const ScratchDirectory& scratch) {
  const std::string printed = read_and_print(parameters);
  scratch.write("printed.prm", printed);
  EXPECT_NO_THROW(EXPECT_EQ(read_and_print(Parameters("printed.prm")), printed)) << printed;
}

}  // namespace

TEST(InputMutation, ParameterFiles) {
  const ScratchDirectory scratch;
  scratch.write("base.prm", "subsection Boundary in\nset Type = slip\nend\n");
  const std::string run =
      "subsection Run # main\nset Step = 1e-2\nset Order = 1\nset Adapt = on\n"
      "set Steps = 0.1, \\\n 0.05\nset Probes = 1, 2; 3,4\nset Forces on = a, \"b, c\"\n"
      "set File = ../m\\#1.msh\nend\n";
  const std::string boundary = "include base.prm\nsubsection Boundary in\nset Value = y; 0\nend\n";
  const std::string wide = wide_bytes(std::u16string(boundary.begin(), boundary.end()), false);
  read_input_mutants({run, boundary, wide}, [&](const std::string& text) {
    scratch.write("case.prm", text);
    expect_round_trip(Parameters("case.prm"), scratch);
  });
}

TEST(InputMutation, JsonFiles) {
  const ScratchDirectory scratch;
  read_input_mutants(
      {R"({"Run": {"Step": 1e-2, "Adapt": true, "Order": null, "Forces_20on": "a, \"b, c\""}})",
       R"({"Boundary_20in": {"Value": {"value": "y; 0", "default_value": "0"}}, "Run": ""})"},
      [&](const std::string& text) {
        scratch.write("case.json", text);
        const Parameters parameters("case.json");
        const std::string printed = read_and_print(parameters);
        scratch.write("printed.json", parameters.as_json());
        EXPECT_NO_THROW(EXPECT_EQ(read_and_print(Parameters("printed.json")), printed)) << text;
      });
}

TEST(InputMutation, Overrides) {
  const ScratchDirectory scratch;
  scratch.write("case.prm", "subsection Boundary in/out\nend\n");
  read_input_mutants(
      {"Boundary in/out/Value=1/2", "Run/File=a/b.msh", "Run/Probes=1, 2; 3, 4"},
      [&](const std::string& text) { expect_round_trip(Parameters("case.prm", {text}), scratch); });
}

TEST(InputMutation, Encodings) {
  read_input_mutants({"set ä = €𝜈", "set \xE4 = \x80", wide_bytes<char16_t>(u"\uFEFFset 𝜈", true),
                      wide_bytes<char32_t>(U"set 𝜈", false)},
                     [](const std::string& bytes) { to_utf8(bytes); });
}

TEST(InputMutation, Formulas) {
  testing::internal::CaptureStderr();
  read_input_mutants({"6*y*(H-y)/H^2*sin(pi*t/8); 0", "x<1 && y>=2 ? -x^2 : 1e-3; t",
                      "if(x|t, max(1,2,y), pow(x,2)); x ? (y ? 1 : 2) : 3"},
                     [](const std::string& text) {
                       Formula(text, 2, 2, {{"H", 0.41}}, "here")({1, 2, 0}, 3);
                     });
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST(InputMutation, Constants) {
  read_input_mutants({"H = 0.41, U = max(1.5, H) * pi; a_1 = U > H ? 1 : 2"},
                     [](const std::string& text) { parse_constants(text, "here"); });
}

}  // namespace efflux::input_test
