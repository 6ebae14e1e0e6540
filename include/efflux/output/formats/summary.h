#pragma once

#include <string>
#include <utility>
#include <vector>

namespace efflux {

/// Builds a JSON object, such as summary.json, whose members keep the order in which they were
/// added. A number that is not finite becomes null. Boost's property tree is not used, because it
/// would quote the numbers.
class Summary {
 public:
  void add(const std::string& key, double value);
  void add(const std::string& key, const std::string& value);
  void add(const std::string& key, const Summary& value);
  void add(const std::string& key, const std::vector<std::string>& texts);

  /// Appends all members of `other`. Keys are not checked for duplicates.
  void merge(const Summary& other);

  std::string json() const;

  /// The object that json() wrote for another summary, with these members at its end. If they have
  /// been appended before, they replace those. Neither summary may be empty.
  std::string appended_to(const std::string& earlier_json) const;

 private:
  std::vector<std::pair<std::string, std::string>> members_;
};

}  // namespace efflux
