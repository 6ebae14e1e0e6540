#include <efflux/base/text.h>
#include <efflux/output/formats/summary.h>
#include <efflux/output/formats/tables.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <cmath>

namespace efflux {
namespace {

std::string json_text(const std::string& text) {
  std::string quoted = "\"";
  // A path in a warning need not be UTF-8.
  for (const char letter : to_utf8(text)) {
    if (const auto code = static_cast<unsigned char>(letter); code < 0x20) {
      quoted += std::string("\\u00") + "01"[code / 16] + "0123456789abcdef"[code % 16];
    } else {
      quoted += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
    }
  }
  return quoted + '"';
}

}  // namespace

void Summary::add(const std::string& key, double value) {
  members_.emplace_back(key, std::isfinite(value) ? csv_number(value) : "null");
}

void Summary::add(const std::string& key, const std::string& value) {
  members_.emplace_back(key, json_text(value));
}

void Summary::add(const std::string& key, const Summary& value) {
  members_.emplace_back(key, boost::replace_all_copy(value.json(), "\n", "\n  "));
}

void Summary::add(const std::string& key, const std::vector<std::string>& texts) {
  std::string list;
  for (const std::string& text : texts) {
    list += (list.empty() ? "\n    " : ",\n    ") + json_text(text);
  }
  members_.emplace_back(key, '[' + list + (list.empty() ? "]" : "\n  ]"));
}

void Summary::merge(const Summary& other) {
  members_.insert(members_.end(), other.members_.begin(), other.members_.end());
}

std::string Summary::json() const {
  std::vector<std::string> lines;
  lines.reserve(members_.size());
  for (const auto& [key, value] : members_) {
    lines.push_back("  " + json_text(key) + ": " + value);
  }
  return "{\n" + joined(lines, ",\n") + "\n}";
}

std::string Summary::appended_to(const std::string& earlier_json) const {
  const std::size_t end = std::min(earlier_json.find(",\n  " + json_text(members_.front().first)),
                                   earlier_json.rfind("\n}"));
  return earlier_json.substr(0, end) + ',' + json().substr(1);
}

}  // namespace efflux
