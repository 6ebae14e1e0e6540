#include <efflux/state/ledger.h>

namespace efflux {

double Ledger::value_of(const Entry& entry) {
  return std::visit([](auto value) { return static_cast<double>(value); }, entry);
}

std::optional<double> Ledger::find(const std::string& key) const {
  const auto found = entries_.find(key);
  return found == entries_.end() ? std::nullopt : std::optional(value_of(found->second));
}

std::optional<std::string> Ledger::find_text(const std::string& key) const {
  const auto found = texts_.find(key);
  return found == texts_.end() ? std::nullopt : std::optional(found->second);
}

std::map<std::string, double> Ledger::numbers() const {
  std::map<std::string, double> all;
  for (const auto& [key, entry] : entries_) {
    all[key] = value_of(entry);
  }
  return all;
}

void Ledger::set(const std::string& key, double value) {
  std::visit([value](auto& held) { held = static_cast<std::decay_t<decltype(held)>>(value); },
             entries_[key]);
}

void Ledger::assign(const Ledger& other) {
  for (const auto& [key, entry] : other.entries_) {
    set(key, value_of(entry));
  }
  for (const auto& [key, text] : other.texts_) {
    texts_[key] = text;
  }
}

std::vector<std::string> stored_list(const Ledger& ledger, const std::string& prefix) {
  std::vector<std::string> list;
  while (const auto text = ledger.find_text(prefix + std::to_string(list.size()))) {
    list.push_back(*text);
  }
  return list;
}

void store_list(Ledger& ledger, const std::string& prefix, const std::vector<std::string>& list) {
  for (std::size_t i = 0; i < list.size(); ++i) {
    ledger.text(prefix + std::to_string(i)) = list[i];
  }
}

}  // namespace efflux
