#pragma once

#include <memory>
#include <string>
#include <vector>

#include <efflux/input/syntax/value_kind.h>

namespace efflux {

/// A key as a ParameterHandler holds it.
struct Entry {
  /// The subsections round it, outermost first.
  std::vector<std::string> path;
  std::string name;
  std::string fallback;
  std::string help;
  std::string value{};
  /// deal.II's description of the pattern.
  std::string pattern{};
  std::vector<std::string> aliases{};
  /// Declared as one that has to be set, and not set yet.
  bool is_missing = false;
};

/// A dealii::ParameterHandler, addressed by path. Its header is slow to compile, so only this
/// class includes it.
class Handler {
 public:
  Handler();

  dealii::ParameterHandler& native() const { return *native_; }

  /// Declares the entry with the pattern for `kind`, and gives it its value.
  void declare(const Entry& entry, const ValueKind& kind);

  /// Whether the pattern took the value. What an action throws becomes an InputError.
  bool set(const Entry& entry, const std::string& value);

  std::string get(const std::vector<std::string>& path, const std::string& name) const;

  /// In the order of declaration within each subsection.
  std::vector<Entry> entries() const;

 private:
  std::shared_ptr<dealii::ParameterHandler> native_;
};

/// The long form, as ParameterHandler prints it.
std::string entries_as_json(std::vector<Entry> entries);

/// The message on one line, without the source line and the stack that deal.II adds.
std::string cause_of(const std::exception& error);

}  // namespace efflux
