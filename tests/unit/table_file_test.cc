#include <efflux/input/tables/table_file.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include <efflux/base/text.h>

#include "input_test_support.h"

namespace efflux::input_test {
namespace {

/// "time value; time value", or the error.
std::string table_read_from(const std::string& bytes) {
  std::vector<std::string> rows;
  const std::string error = error_of([&] {
    for (const TableRow& row : parse_table_rows(bytes, "q.csv")) {
      rows.push_back(to_text(row.time) + " " + to_text(row.value));
    }
  });
  return rows.empty() ? error : joined(rows, "; ");
}

}  // namespace

TEST(TableFile, IsReadAsPeopleSaveIt) {
  const std::u16string excel = u"\uFEFFZeit\tFlu\u00DF\r\n0\t1\r\n0,5\t-2,5\r\n1\t3\r\n";
  const std::vector<std::string> files{
      "0 1\n0.5 -2.5\n1 3\n",
      "  0\t\t1\r  .5   -2.5 \r+1. 3",
      "3 16\n0 1\n0.5 -2.5\n1 3\n",
      "3\n0 1\n0.5 -2.5\n1 3\n",
      "3 16\ntime,flow\n0,1\n0.5,-2.5\n1,3\n",
      "time flow\n3 16\n0 1\n0.5 -2.5\n1 3\n",
      "\uFEFF0,1\r\n0.5,-2.5\r\n1,3\r\n",
      "time (s), flow (ml/s)\n0, 1\n0.5 , -2.5\n1, 3\n",
      "Patient 12\n2024-03-01 export\n\ntime,Q1\ns,m\xB3/s\n0,1\n0.5,-2.5\n1,3\n",
      "\"time, s\",\"flow\n(ml/s)\"\n\"0\",\"1\"\n\"0,5\",\"-2,5\"\n\"1\",\" 3 \"\n",
      "t;Q\n0;1\n0,5;-2,5\n1;3\n",
      "t,Q,note\n0,1,valve opens\n0.5,-2.5,peak 1\n1,3,\n",
      "sep=;\nt;Q\n0;1\n0,5;-2,5\n1;3\n",
      "sep=\t\n0\t1\n0.5\t-2.5\n1\t3\n",
      "sep=:\n0:1\n0.5:-2.5\n1:3\n",
      "0 1\n0,5 -2,5\n1 3\n",
      "| t | Q |\n|---|---|\n| 0 | 1 |\n| 0.5 | -2.5 |\n| 1 | 3 |\n",
      "# 1 2\n% 3 4\n0 1 # start\n\n#5 6\n0.5 -2.5\n1 3\n% end",
      ",,\nt,Q,\n0,1,\n,,\n0.5,-2.5,,\n\"\",\"\"\n1,3,\"\"\n,,\n",
      "0 1;\n0.5 -2.5;\n1 3;\n",
      ";t;Q\n;0;1\n;0,5;-2,5\n;1;3\n",
      "0.0D0 1.0d+00\n5.0D-1 -2.5E0\n1 3\n",
      "0\u00A01\n0.5 \u22122.5\n1 3\n",
      wide_bytes(excel, false),
      wide_bytes(excel.substr(1), true)};
  for (const std::string& file : files) {
    EXPECT_EQ(table_read_from(file), "0 1; 0.5 -2.5; 1 3") << file;
  }
}

TEST(TableFile, KeepsAFirstRowOfWholeNumbers) {
  EXPECT_EQ(table_read_from("1 5\n2 6\n"), "1 5; 2 6");
  EXPECT_EQ(table_read_from("10 5\n20 6\n30 7\n"), "10 5; 20 6; 30 7");
  EXPECT_EQ(table_read_from("2.0 5\n3 6\n4 7\n"), "2 5; 3 6; 4 7");
}

TEST(TableFile, TakesThreeDigitsForDecimalsOnEvidence) {
  EXPECT_EQ(table_read_from("0;1,250\n1;2,500\n"), "0 1.25; 1 2.5");
  EXPECT_EQ(table_read_from("0\t1,250\n1\t0,500\n"), "0 1.25; 1 0.5");
}

TEST(TableFile, CountsEveryLine) {
  const std::vector<TableRow> rows = parse_table_rows("t,Q\r\n\r\n0,1\r\n# c\r\n1,2\r\n", "");
  EXPECT_EQ(rows.at(0).line, 3U);
  EXPECT_EQ(rows.at(1).line, 5U);
}

TEST(TableFile, RefusesWhatItCouldMisread) {
  const std::string by_spaces = "expected a time and a value separated by spaces or tabs, found ";
  const std::string by_commas = R"(expected a time and a value separated by ",", found )";
  const std::string no_row = "; if this is no row, begin it with #";
  const std::string choose = "; to choose among many columns, set Column";
  const std::string too_few = "a table needs at least 2 rows of a time and a value, and this has ";
  const std::vector<std::pair<std::string, std::string>> expected{
      {"", "1: " + too_few + "0"},
      {"# c\nt,Q\n", "2: " + too_few + "0"},
      {"t,Q\n0,1\n", "2: " + too_few + "1"},
      {"0 1 2\n1 2 3\n", "1: " + by_spaces + R"(3 columns in "0 1 2")" + choose},
      {"0 1\n1\n2 3\n", "2: " + by_spaces + R"(1 column in "1")"},
      {"0,5\t\n1\t2\n2\t3\n", "1: " + by_spaces + R"(1 column in "0,5")"},
      {"0,1\n1.5,,2\n2,3\n", "2: " + by_commas + R"(3 columns in "1.5,,2")"},
      {"0,1\n,1.5,2\n2,3\n", "2: " + by_commas + R"(3 columns in ",1.5,2")"},
      {"0,5,1,5\n1,5,2,5\n",
       "1: " + by_commas +
           R"(4 columns in "0,5,1,5"; with decimal commas, separate columns by ";")" + choose},
      {"0,1\n,2\n2,3\n", R"(2: the time is missing in ",2")"},
      {"0 1\n1 2\nend of data\n", "3: " + by_spaces + R"(3 columns in "end of data")" + no_row},
      {"O.0 1\n1 2\n2 3\n", R"(1: "O.0" is not a finite number)" + no_row},
      {"O.0,1,ok\n1,2,ok\n2,3,ok\n", R"(1: "O.0" is not a finite number)" + no_row},
      {"0,1,ok\nx,y,ok\n2,3,ok\n3,4,ok\n", R"(2: "x" is not a finite number)" + no_row},
      {"0,1\n1,,lost\n", R"(2: the value is missing in "1,,lost")" + no_row},
      {"0 1\n1 5 e-3\n", "2: " + by_spaces + R"(3 columns in "1 5 e-3")"},
      {"0 x\n1 2\n2 3\n", R"(1: "x" is not a finite number)" + no_row},
      {"nan nan\n1 2\n2 3\n", R"(1: "nan" is not a finite number)"},
      {"0 1\n1 -inf\n", R"(2: "-inf" is not a finite number)"},
      {"0 1\n1 1D999\n", R"(2: "1D999" is not a finite number)"},
      {"0 1\n1 50%\n", R"(2: "50%" is not a finite number)"},
      {"0,1\n#N/A,2\n2,3\n", R"(2: "#N/A" is not a finite number)"},
      {"0,1\n#DIV/0!,2\n2,3\n", R"(2: "#DIV/0!" is not a finite number)"},
      {"0;1\n1;1.234,5\n",
       R"(2: "1.234,5" is not a finite number; write it without marks between thousands)"},
      {"0;0,5\n1;1.234\n", R"(2: "1.234" in line 2 has a point and "0,5" in line 1 has a comma;)"
                           " use one decimal mark, and none between thousands"},
      {"0\t900\n1\t1,250\n",
       R"(2: the comma in "1,250" could mark decimals or thousands; use a point, or leave it out)"},
      {"0 1\n\n0 2\n", "3: times must increase, but 0 follows 0 in line 1"},
      {"0 1\n2 2\n1 3\n", "3: times must increase, but 1 follows 2 in line 2"},
      {"3 16\n0 1\n1 2\n",
       "1: this line counts 3 rows, but the file has 2; if it is a row itself, times must "
       "increase"},
      {"2\n0 1\n1 2\n2 3\n", "1: this line counts 2 rows, but the file has 3"},
      {"2 5\n3 6\n4 7\n", R"(1: "2 5" could be a row or a line of counts; write a row's time with)"
                          " decimals, or begin a line of counts with #"},
      {"PK\3\4", "1: this is a workbook or an archive; save the table as CSV"}};
  for (const auto& [file, message] : expected) {
    EXPECT_EQ(table_read_from(file), "q.csv:" + message);
  }
}

TEST(TableFile, GivesSoundRowsOrALineForDamagedFiles) {
  std::mt19937 random(1);
  const std::string characters = "0123456789 \t\n,;|\"#%.-eDx\1";
  for (int i = 0; i < 2000; ++i) {
    std::string file =
        i % 2 == 0 ? "3 16\n0 1\n0.5 -2.5\n1 3\n" : "sep=;\nt;Q\n0;\"1\"\n0,5;2\n1;3";
    for (int change = 0; change < 3; ++change) {
      const std::size_t place = random() % file.size();
      file[place] = characters[random() % characters.size()];
    }
    const std::string error = error_of([&] {
      const std::vector<TableRow> rows = parse_table_rows(file, "q.csv");
      EXPECT_TRUE(rows.at(0).time <= rows.at(1).time && rows[0].time < rows.back().time &&
                  std::isfinite(rows[0].value))
          << file;
    });
    EXPECT_TRUE(error == "no error" || error.rfind("q.csv:", 0) == 0) << error;
  }
}

}  // namespace efflux::input_test
