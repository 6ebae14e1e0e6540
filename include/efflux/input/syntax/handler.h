#pragma once

#include <memory>
#include <string>
#include <vector>

#include <efflux/input/syntax/value_kind.h>

namespace efflux {

/// One key as a ParameterHandler holds it. `fallback` is its default value.
struct Entry {
  /// The subsections that enclose the key, outermost first.
  std::vector<std::string> path;
  std::string name;
  std::string fallback;
  std::string help;
  std::string value{};
  /// deal.II's description of the pattern.
  std::string pattern{};
  std::vector<std::string> aliases{};
  /// Whether the key is required and has not been set yet.
  bool is_missing = false;
};

/// Wraps a dealii::ParameterHandler so that keys are addressed by their path. It also keeps
/// deal.II's header, which is slow to compile, out of the rest of the input code.
class Handler {
 public:
  Handler();

  dealii::ParameterHandler& native() const { return *native_; }

  /// Declares the entry with the pattern for `kind`, and gives it its value.
  void declare(const Entry& entry, const ValueKind& kind);

  /// Sets an entry, and returns false if its pattern refuses the value. An exception from one of
  /// the entry's actions becomes an InputError.
  bool set(const Entry& entry, const std::string& value);

  std::string get(const std::vector<std::string>& path, const std::string& name) const;

  /// Returns all entries, in the order of declaration within each subsection.
  std::vector<Entry> entries() const;

 private:
  std::shared_ptr<dealii::ParameterHandler> native_;
};

/// Returns the entries in the long JSON form that ParameterHandler prints.
std::string entries_as_json(std::vector<Entry> entries);

/// Returns an exception's message on one line, without the source line and the stack trace that
/// deal.II adds.
std::string cause_of(const std::exception& error);

}  // namespace efflux
