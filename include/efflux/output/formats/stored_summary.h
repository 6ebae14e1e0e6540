#pragma once

#include <boost/property_tree/ptree_fwd.hpp>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace efflux {

/// What the summary.json in a run's folder says. It is empty if that is missing or damaged.
class StoredSummary {
 public:
  /// Collective.
  explicit StoredSummary(const std::filesystem::path& folder);

  /// Whether the run reached its end, and was neither stopped nor failed.
  bool has_ended() const { return text("status") == "finished" || text("status") == "steady"; }

  /// The number under these nested keys, or NaN.
  double number(const std::vector<std::string>& keys) const;
  std::string text(const std::string& key) const;
  std::vector<std::string> texts(const std::string& key) const;

  double last_value(const std::string& quantity) const { return number({"quantities", quantity}); }
  double mean(const std::string& quantity) const {
    return number({"quantity_averages", quantity, "value", "mean"});
  }

 private:
  std::shared_ptr<boost::property_tree::ptree> tree_;
};

}  // namespace efflux
