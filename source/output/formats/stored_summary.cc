#include <efflux/base/ranks.h>
#include <efflux/output/formats/stored_summary.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS  // or the next header prints that it uses them
#include <boost/property_tree/json_parser.hpp>

#include <cmath>
#include <fstream>
#include <sstream>

namespace efflux {

StoredSummary::StoredSummary(const std::filesystem::path& folder)
    : tree_(std::make_shared<boost::property_tree::ptree>()) {
  std::ostringstream text;
  if (ranks::is_root()) {
    text << std::ifstream(folder / "summary.json").rdbuf();
  }
  std::istringstream json(ranks::broadcast(text.str()));
  try {
    boost::property_tree::read_json(json, *tree_);
  } catch (const boost::property_tree::json_parser_error&) {
    tree_->clear();
  }
}

double StoredSummary::number(const std::vector<std::string>& keys) const {
  constexpr double missing = NAN;
  const boost::property_tree::ptree* node = tree_.get();
  for (const std::string& key : keys) {  // Boost's own paths would split a name at its dots
    const auto found = node->find(key);
    if (found == node->not_found()) {
      return missing;
    }
    node = &found->second;
  }
  return node->get_value(missing);
}

std::string StoredSummary::text(const std::string& key) const {
  return tree_->get(key, "");
}

std::vector<std::string> StoredSummary::texts(const std::string& key) const {
  std::vector<std::string> list;
  const boost::property_tree::ptree none;
  for (const auto& entry : tree_->get_child(key, none)) {
    list.push_back(entry.second.data());
  }
  return list;
}

}  // namespace efflux
