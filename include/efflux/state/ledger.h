#pragma once

#include <cassert>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace efflux {

/// Named running totals, counts, flags and texts, which a checkpoint carries. A class that keeps
/// its own here, by reference, survives a resume and a change of the mesh with no code for either.
///
/// Spell each key once, where the member that refers to it is declared: keys are part of the
/// checkpoint format. References stay valid for as long as the ledger lives.
class Ledger {
 public:
  // These declare an entry. One that is there already keeps its value.
  double& number(const std::string& key, double initial = 0) { return declare(key, initial); }
  std::size_t& count(const std::string& key) { return declare(key, std::size_t{0}); }
  bool& flag(const std::string& key) { return declare(key, false); }
  std::string& text(const std::string& key) { return texts_[key]; }

  // These look one up, and declare nothing.
  std::optional<double> find(const std::string& key) const;
  std::optional<std::string> find_text(const std::string& key) const;

  /// Every entry but the texts, as a checkpoint stores it.
  std::map<std::string, double> numbers() const;
  const std::map<std::string, std::string>& texts() const { return texts_; }

  /// Gives an entry a stored value, in whatever type the entry has.
  void set(const std::string& key, double value);
  /// Takes all the values of `other`.
  void assign(const Ledger& other);

 private:
  using Entry = std::variant<double, std::size_t, bool>;

  static double value_of(const Entry& entry);

  /// A stored entry is a double until its owner declares it.
  template <typename Type>
  Type& declare(const std::string& key, Type initial) {
    Entry& entry = entries_.try_emplace(key, initial).first->second;
    if (!std::holds_alternative<Type>(entry)) {
      assert(std::holds_alternative<double>(entry));
      entry = static_cast<Type>(value_of(entry));
    }
    return std::get<Type>(entry);
  }

  std::map<std::string, Entry> entries_;
  std::map<std::string, std::string> texts_;
};

/// A list of texts under the keys `prefix`0, `prefix`1, ...
std::vector<std::string> stored_list(const Ledger& ledger, const std::string& prefix);
void store_list(Ledger& ledger, const std::string& prefix, const std::vector<std::string>& list);

}  // namespace efflux
