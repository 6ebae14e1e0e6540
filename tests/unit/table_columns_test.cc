#include <efflux/input/tables/table.h>

#include <gtest/gtest.h>

#include <cmath>

#include <efflux/base/text.h>

#include "input_test_support.h"

namespace efflux::input_test {
namespace {

/// "time value; time value", or the error.
std::string column_of(const std::string& bytes, const std::string& column) {
  std::vector<std::string> rows;
  const std::string error = error_of([&] {
    for (const TableRow& row : parse_table_rows(bytes, "q.csv", column)) {
      rows.push_back(to_text(row.time) + " " + to_text(row.value));
    }
  });
  return rows.empty() ? error : joined(rows, "; ");
}

DataTable jumping_table(const std::string& text, bool periodic = false, double period = 0) {
  return {"q", "q.csv", parse_table_rows(text, "q.csv"), periodic, period};
}

}  // namespace

TEST(TableColumn, IsFoundAsInstrumentsWriteIt) {
  for (const std::string file : {
           "t,p,Q,T\n0,7,1,9\n0.5,8,-2.5,9\n",
           "Logger 4\nRate,1000\n\ntime, p, q, T\ns, Pa, ml/s, K\n0, 7, 1, 9\n0.5, 8, -2.5, 9\n",
           "\"t, s\";\"p\";\"Q (ml/s)\"\n0;7,5;1\n0,5;8;-2,5\n",
           "Time (s)\tInlet pressure\tQ [ml/s]\tnote\n0\t\t1\tvalve open\n0.5\t8\t-2.5\t\n",
           "t (s) p [mm Hg] Q (ml/s)\n0 7 1\n0.5 8 -2.5\n",
           "% Time    Inlet pressure    Q\n0 7 1\n0.5 8 -2.5\n",
           "# t p Q\n0\t7\t1\n0.5\t8\t-2.5\n",
           "#\tt\tp\tQ\n0\t7\t1\n0.5\t8\t-2.5\n",
           "t p Q\n0\t\t7\t1\n0.5\t8\t-2.5\n",
           "# t,p,Q\n0,NaN,1\n0.5,#N/A,-2.5,a note\n",
           "t,date,Q\n0,2024-03-01 12:00,1\n0.5,2024-03-01 12:01,-2.5\n",
           "sample,Time (s),Q\n1,0,1\n2,0.5,-2.5\n",
           "Time,t [s],Q\n12:00:00,0,1\n12:00:01,0.5,-2.5\n",
           ",,t,p,Q\n,,0,7,1\n,,0.5,,-2.5\n",
           "| t | p | Q |\n|---|---|---|\n| 0 | 7 | 1 |\n| 0.5 | 8 | -2.5 |\n",
       }) {
    EXPECT_EQ(column_of(file, "Q"), "0 1; 0.5 -2.5") << file;
    EXPECT_EQ(column_of(file, "3"), "0 1; 0.5 -2.5") << file;
  }
  EXPECT_EQ(column_of("t,T,Q (l),Q (ml)\n0,1,2,3\n1,4,5,6\n", "T"), "0 1; 1 4");
  EXPECT_EQ(column_of("t,T,Q (l),Q (ml)\n0,1,2,3\n1,4,5,6\n", "q (ML)"), "0 3; 1 6");
}

TEST(TableColumn, RefusesWhatItCouldMisread) {
  const std::string rows = "0,7,1\n1,8,2\n";
  const std::vector<std::array<std::string, 3>> expected{
      {"t,p,Q\n" + rows, "R", R"(1: no column is named "R"; the header has "t", "p", "Q")"},
      {"t,p,Q\n" + rows, "t", "2: column 1 is the time; choose a column of values"},
      {rows, "4", "1: there is no column 4; this row has columns 1 to 3"},
      {rows, "0", "1: there is no column 0; this row has columns 1 to 3"},
      {"t,Q (l),Q (ml)\n" + rows, "Q", R"(1: "Q" fits columns 2 and 3; give the column's number)"},
      {"t,Q\n" + rows, "Q",
       R"(2: no line above this row names each of its 3 columns; give the number of "Q")"},
      {"0 7 1 9\n1 2 9\n", "3", R"(2: expected 4 columns, as in line 1, found 3 in "1 2 9")"},
      {"0,7,1\n1,8,5,2\n", "3", R"(2: expected 3 columns, as in line 1, found 4 in "1,8,5,2")"},
      {"0,7,1,9\n1,8,,9\n", "3", R"(2: the value is missing in "1,8,,9")"},
      {",7,1\n1,8,2\n", "3", R"(1: the time is missing in ",7,1")"},
      {"0,7,1\n1,7,2\n1,7,3\n1,7,4\n", "3",
       "4: this is the third row at the time 1; a jump has two"}};
  for (const auto& [file, column, message] : expected) {
    EXPECT_EQ(column_of(file, column), "q.csv:" + message);
  }
}

TEST(TableColumn, IsAKeyOfItsSection) {
  const ScratchDirectory directory;
  directory.write("q.csv", "t,p,Q\n0,7,1\n1,8,2\n");
  directory.write("case.prm", "subsection Table q\nset File = q.csv\nset Column = Q\nend\n");
  EXPECT_EQ(read_tables(Parameters("case.prm")).at("q")->value(0.5), 1.5);
  directory.write("q.csv", "t,p\n0,7\n1,8\n");
  EXPECT_EQ(error_of([] { read_tables(Parameters("case.prm")); }),
            "case.prm:3: Table q/Column: " + (directory.path() / "q.csv").string() +
                R"(:1: no column is named "Q"; the header has "t", "p")");
}

TEST(TableJump, LeavesEachSideItsOwnCurve) {
  // A line, a spline and a monotone cubic.
  const DataTable table = jumping_table("0 0\n0.3 3\n0.3 5\n1 5\n2 5\n2 0\n3 0\n3.01 1\n4 1\n");
  EXPECT_NEAR(table(0.2), 2, 1e-10);
  EXPECT_NEAR(table(3 * 0.1), 3, 1e-10);  // which rounds to above 0.3
  EXPECT_EQ(table(0.3 + 1e-9), 5);
  EXPECT_EQ(table(2), 5);
  EXPECT_EQ(table(2.5), 0);
  EXPECT_EQ(table(3.5), 1);
  EXPECT_TRUE(std::isnan(table(NAN)));
}

TEST(TableJump, MayBeAtEitherEnd) {
  const DataTable table = jumping_table("0 0\n0 1\n1 1\n1 2\n");
  EXPECT_EQ(table(0), 0);
  EXPECT_EQ(table(1e-9), 1);
  EXPECT_EQ(table(1), 1);
  EXPECT_EQ(column_of("3 0\n3 1\n4 1\n", ""), "3 0; 3 1; 4 1");
}

TEST(TableJump, RepeatsInAPeriodicTable) {
  const DataTable square = jumping_table("0 1\n0.05 1\n0.05 0\n0.1 0\n", true);
  EXPECT_EQ(square.warning(), "");
  EXPECT_EQ(square(0), 1);
  for (int step = 1; step < 2000; ++step) {
    EXPECT_EQ(square(0.01 * step), (step - 1) % 10 < 5 ? 1 : 0) << step;
  }
  for (const DataTable& saw :
       {jumping_table("0 0\n2 2\n2 0\n", true), jumping_table("0 2\n0 0\n2 2\n", true),
        jumping_table("0 0\n1.999 2\n1.999 0\n", true, 2),
        jumping_table("0 2\n0 0\n1 1\n", true, 2)}) {
    for (const double time : {-1.5, 0.5, 1.9, 6.1}) {
      EXPECT_NEAR(saw(time), time - 2 * std::floor(time / 2), 1e-10);
    }
    EXPECT_NEAR(saw(4), 2, 1e-10);
  }
}

TEST(TableJump, LeavesEqualEndsOfAPeriodSmooth) {
  const DataTable table = jumping_table("0 1\n1 3\n2 4\n2 0\n3 0.2\n4 1\n", true);
  const double slope = (table(1e-7) - table(0)) / 1e-7;
  EXPECT_GT(slope, 1);
  EXPECT_NEAR((table(0) - table(-1e-7)) / 1e-7, slope, 1e-5);
}

}  // namespace efflux::input_test
