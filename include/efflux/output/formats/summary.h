#pragma once

#include <string>
#include <utility>
#include <vector>

namespace efflux {

/// A JSON object whose members keep their order. Boost's property tree would quote the numbers.
class Summary {
 public:
  void add(const std::string& key, double value);
  void add(const std::string& key, const std::string& value);
  void add(const std::string& key, const Summary& value);
  void add(const std::string& key, const std::vector<std::string>& texts);

  /// Takes all the members of `other`.
  void merge(const Summary& other);

  std::string json() const;

 private:
  std::vector<std::pair<std::string, std::string>> members_;
};

}  // namespace efflux
