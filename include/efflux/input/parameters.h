// Public API.
#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace dealii {
class ParameterHandler;
}

namespace efflux {

/// The values that a number may take.
struct Range {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool excludes_lowest = false;
};
inline constexpr Range positive{0, std::numeric_limits<double>::infinity(), true};
inline constexpr Range non_negative{0};

struct ParameterStore;
struct ValueKind;

/// Reads the keys of one subsection of the input.
///
/// Each reading call declares a key, with its default (`fallback`) and its help text, and returns
/// its value. So a parameter is written only once, beside the member that it fills. A bad value
/// throws an InputError that names the file, the line and the key.
class Section {
 public:
  Section(std::shared_ptr<ParameterStore> store, std::string name);

  std::string text(const std::string& key, const std::string& fallback,
                   const std::string& help) const;
  double number(const std::string& key, const std::string& fallback, const std::string& help,
                Range range = {}) const;
  unsigned integer(const std::string& key, const std::string& fallback, const std::string& help,
                   Range range = non_negative) const;
  /// Reads true or false. It also accepts on, off, yes and no.
  bool flag(const std::string& key, const std::string& fallback, const std::string& help) const;
  /// Reads one of `choices`, and returns it as `choices` spells it, whatever case the user typed.
  std::string choice(const std::string& key, const std::string& fallback, const std::string& help,
                     const std::vector<std::string>& choices) const;
  /// Reads a comma-separated list of names, empty by default. A name in double quotes may hold
  /// commas.
  std::vector<std::string> names(const std::string& key, const std::string& help) const;
  /// Reads a comma-separated list of numbers, empty by default.
  std::vector<double> numbers(const std::string& key, const std::string& help,
                              Range range = {}) const;
  /// Reads rows of numbers, written as "x, y; x, y". There are none by default.
  std::vector<std::vector<double>> rows(const std::string& key, const std::string& help) const;
  /// Reads a path, empty by default, and makes it absolute. A relative path starts from the file
  /// that names it or, with --set, from the working directory.
  std::filesystem::path path(const std::string& key, const std::string& help) const;

  /// Whether the user gave the key a value that is not empty.
  bool is_set(const std::string& key) const;

  /// Returns the place of a key for a message, as in "case.prm:12: Time/Time step". The line is the
  /// subsection's if `key` is empty or unset.
  std::string where(const std::string& key = "") const;

  /// Throws InputError with "<where>: <cause>".
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

  /// Internal. Returns every declared key with its value in a canonical spelling, so that two
  /// inputs can be compared.
  std::map<std::string, std::string> values() const;

 private:
  /// Declares the key, and returns its value as the ParameterHandler holds it.
  std::string read(const std::string& key, const std::string& fallback, const std::string& help,
                   const ValueKind& kind) const;

  std::shared_ptr<ParameterStore> store_;
  std::string name_;
};

/// The input of a run: a file in deal.II's .prm or JSON syntax, and overrides from the command
/// line. Read the keys through section(), and then call reject_unknown() to catch misspelt ones.
///
/// A dealii::ParameterHandler holds the keys but does not parse the file, since it needs every
/// subsection declared first, accepts only one spelling, and forgets the line of each value.
class Parameters {
 public:
  /// Makes an input without a file, in which every key has its default.
  Parameters();

  /// Parses `file` and then the overrides, each of the form "Section/Key=value". Throws InputError
  /// if the file cannot be read or the syntax is wrong.
  explicit Parameters(const std::filesystem::path& file,
                      const std::vector<std::string>& overrides = {});

  Section section(const std::string& name) const;

  /// Returns every "subsection <prefix> <label>" with its label as typed, in the order of the
  /// input.
  std::vector<std::pair<std::string, Section>> labelled_sections(const std::string& prefix) const;

  /// Throws InputError for the first subsection or key that nothing has read.
  void reject_unknown() const;

  /// Returns every declared key with the value in use, as a .prm file that repeats the run from any
  /// working directory. A key that was not set is commented out.
  std::string as_prm(bool with_help) const;

  /// Returns the reference of all declared keys as Markdown, with a table for each subsection.
  std::string as_markdown() const;

  /// Returns every declared key in deal.II's long JSON form, which repeats the run as as_prm does.
  std::string as_json() const;

  /// A function that declares or reads keys on a ParameterHandler.
  using HandlerUse = std::function<void(dealii::ParameterHandler&)>;
  /// Internal. Serves cases that declare their keys in deal.II's way. It calls `declare` on a new
  /// handler, and fills those keys from the input. If `parse` is given, it then checks that all
  /// required keys are set, and calls `parse`. Throws InputError.
  void read_with_handler(const HandlerUse& declare, const HandlerUse& parse = {}) const;

 private:
  std::shared_ptr<ParameterStore> store_;
};

}  // namespace efflux
