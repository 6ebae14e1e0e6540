#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/tables.h>
#include <efflux/output/measures/force_statistics.h>
#include <efflux/state/checkpoints/checkpoint_file.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>

namespace efflux {
namespace {

double json_member(const std::string& json, const std::string& key) {
  return std::stod(json.substr(json.rfind('"' + key + '"') + key.size() + 3));
}

TEST(Output, KeepsUsersTextAsText) {
  EXPECT_EQ(csv_text("wall 1"), "wall 1");
  EXPECT_EQ(csv_text("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(csv_text("=1+1"), "\"'=1+1\"");
  Summary summary;
  summary.add("a\"\\\n", NAN);
  EXPECT_EQ(summary.json(), "{\n  \"a\\\"\\\\\\u000a\": null\n}");
}

TEST(Output, AppendsToASummaryOnlyOnce) {
  Summary inner;
  inner.add("added", 1);
  Summary first;
  first.add("name", "added");
  first.add("inner", inner);
  Summary more;
  more.add("added", 2);
  const std::string once = more.appended_to(first.json() + '\n');
  first.merge(more);
  EXPECT_EQ(once, first.json());
  EXPECT_EQ(more.appended_to(once), once);
}

TEST(ForceStatistics, FindsThePeriodBetweenSamples) {
  Ledger ledger;
  ForceStatistics statistics(ledger, "body");
  for (unsigned k = 1; k <= 300; ++k) {
    const double phase = 2 * M_PI * 0.01 * k / 0.3317;
    statistics.add(0.01 * k, k == 1 ? 100 : 3 + 0.1 * std::cos(2 * phase), std::sin(phase), 3);
  }
  const std::string json = statistics.summary(0.1).json();
  EXPECT_NEAR(json_member(json, "strouhal"), 0.1 / 0.3317, 1e-5);
  EXPECT_NEAR(json_member(json, "max_drag"), 3.1, 2e-3);  // of the last period
  EXPECT_NEAR(json_member(json, "min_lift"), -1, 5e-3);
  EXPECT_EQ(json_member(json, "max_drag_time"), 0.01);
}

TEST(ForceStatistics, TakesNoPeriodFromAFewSteps) {
  for (const double steps : {2, 3, 4, 8, 12}) {
    Ledger ledger;
    ForceStatistics statistics(ledger, "body");
    for (unsigned k = 1; k <= 300; ++k) {
      statistics.add(k, 3, std::cos(2 * M_PI * k / steps), 3);
    }
    const bool has_period = statistics.summary(1).json().find("strouhal") != std::string::npos;
    EXPECT_EQ(has_period, steps > 10) << steps;
  }
}

TEST(Ledger, KeepsTypesAndReferencesThroughAStoredCopy) {
  Ledger stored;
  stored.set("steps", 3);
  stored.set("has_warned", 1);
  Ledger ledger;
  const std::size_t& steps = ledger.count("steps");
  const double& speed = ledger.number("speed", 2.5);
  ledger.assign(stored);
  EXPECT_EQ(steps, 3);
  EXPECT_EQ(speed, 2.5);
  EXPECT_TRUE(ledger.flag("has_warned"));  // declared after it was stored
  EXPECT_FALSE(ledger.find("misspelt"));
  EXPECT_EQ(ledger.numbers().size(), 3);
}

TEST(CheckpointFile, RevealsEveryChangedByteAndEveryCut) {
  const auto path =
      std::filesystem::temp_directory_path() / ("efflux-test-" + std::to_string(getpid()) + ".bin");
  Ledger header;
  header.number("time") = 0.1;
  header.text("name") = "grad-div";
  replace_file(path, checkpoint_head(header) + checkpoint_block("cells") + checkpoint_block({}));
  const auto read_all = [&] {
    CheckpointReader reader(path);
    std::string all = reader.ledger().texts().at("name");
    for (std::string block; !(block = reader.next_block()).empty();) {
      all += block;
    }
    return all;
  };
  EXPECT_EQ(read_all(), "grad-divcells");

  const std::string bytes = read_file(path);
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::string changed = bytes;
    changed[i] ^= 0x10;
    replace_file(path, changed);
    EXPECT_THROW(read_all(), DamagedCheckpoint) << "byte " << i;
    replace_file(path, bytes.substr(0, i));
    EXPECT_THROW(read_all(), DamagedCheckpoint) << "cut at " << i;
  }
  std::filesystem::remove(path);
}

}  // namespace
}  // namespace efflux
