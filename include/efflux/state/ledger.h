#pragma once

#include <map>
#include <string>

namespace efflux {

/// The named numbers and texts that a checkpoint carries beside the flow. Whoever keeps its
/// running totals here, by reference, survives a resume with no code of its own.
/// The keys are part of the checkpoint format.
struct Ledger {
  std::map<std::string, double> numbers;
  std::map<std::string, std::string> texts;

  double& number(const std::string& key, double initial = 0) {
    return numbers.emplace(key, initial).first->second;
  }

  /// Takes the values of `other`. References stay valid.
  void assign(const Ledger& other) {
    for (const auto& [key, value] : other.numbers) {
      numbers[key] = value;
    }
    for (const auto& [key, value] : other.texts) {
      texts[key] = value;
    }
  }
};

}  // namespace efflux
