#include <efflux/base/text.h>

#include <gtest/gtest.h>

#include "input_test_support.h"

namespace efflux::input_test {

TEST(Text, TrimsFoldsSplitsAndJoins) {
  EXPECT_EQ(trimmed(" \t a  b\r\n"), "a  b");
  EXPECT_EQ(folded(" Time \t STEP Ä "), "time step Ä");
  EXPECT_EQ(split(" a, b ,,", ','), (std::vector<std::string>{"a", "b", "", ""}));
  EXPECT_TRUE(split("  ", ',').empty());
  EXPECT_EQ(joined({"", "a", "b"}), ", a, b");
}

TEST(Text, SuggestsOnlyWhatIsClose) {
  const std::vector<std::string> keys{"Time step", "End time", "Reynolds number", "CFL", "x"};
  EXPECT_EQ(nearest("timestep", keys), "Time step");
  EXPECT_EQ(nearest("CLF", keys), "CFL");
  EXPECT_EQ(nearest("Reynolds", keys), "Reynolds number");
  EXPECT_EQ(nearest("X", keys), "x");
  EXPECT_EQ(nearest("q", keys), std::nullopt);
  EXPECT_EQ(nearest("Viscosity", keys), std::nullopt);
}

TEST(Text, QuotesSafely) {
  EXPECT_EQ(in_quotes("a\nb\x1b"), R"("a\x0ab\x1b")");
  const std::string start(79, 'a');
  EXPECT_EQ(in_quotes(start + "äb"), '"' + start + "...\"");
}

TEST(Text, PrintsNumbersAsPrintfDoes) {
  EXPECT_EQ(to_text(1234567), "1.23457e+06");
  EXPECT_EQ(to_text(0.1, 17), "0.10000000000000001");
}

TEST(Text, ReadsOnlyRegularFiles) {
  const ScratchDirectory scratch;
  const std::string bytes = std::string(70000, '\0') + "\r\n";
  scratch.write("folder/file", bytes);
  EXPECT_EQ(read_file("folder/file"), bytes);
  EXPECT_EQ(error_of([] { read_file("folder"); }), "folder: is a directory, not a file");
  EXPECT_EQ(error_of([] { read_file("absent"); }), "absent: no such file");
}

TEST(Text, DecodesUnicodeWithAndWithoutAMark) {
  const std::string text = "inlet ä€𝜈";
  EXPECT_EQ(to_utf8(text), text);
  EXPECT_EQ(to_utf8("\uFEFF" + text), text);
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(to_utf8(wide_bytes<char16_t>(u"inlet ä€𝜈", big_endian)), text);
    EXPECT_EQ(to_utf8(wide_bytes<char16_t>(u"\uFEFFinlet ä€𝜈", big_endian)), text);
    EXPECT_EQ(to_utf8(wide_bytes<char32_t>(U"inlet ä€𝜈", big_endian)), text);
    EXPECT_EQ(to_utf8(wide_bytes<char32_t>(U"\uFEFFinlet ä€𝜈", big_endian)), text);
  }
}

TEST(Text, DecodesWindows1252AndMarksDamage) {
  EXPECT_EQ(to_utf8("\xE4 \x80 \x81"), "ä € \uFFFD");
  EXPECT_EQ(to_utf8(wide_bytes<char16_t>(u"\uFEFFab", false) + "c"), "ab\uFFFD");
  EXPECT_EQ(to_utf8("# 20 \xB0\nSüd"), "# 20 °\nSüd");
  EXPECT_EQ(to_utf8(""), "");
}

}  // namespace efflux::input_test
