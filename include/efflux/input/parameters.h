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

/// One subsection of the input. Each reading call declares a key, with its default and its help,
/// and returns its value, so a parameter is written once, beside the member that it fills.
/// A bad value throws InputError.
class Section {
 public:
  Section(std::shared_ptr<ParameterStore> store, std::string name);

  std::string text(const std::string& key, const std::string& fallback,
                   const std::string& help) const;
  double number(const std::string& key, const std::string& fallback, const std::string& help,
                Range range = {}) const;
  unsigned integer(const std::string& key, const std::string& fallback, const std::string& help,
                   Range range = non_negative) const;
  /// true | false; also on | off and yes | no.
  bool flag(const std::string& key, const std::string& fallback, const std::string& help) const;
  /// One of `choices`, spelt as it is there.
  std::string choice(const std::string& key, const std::string& fallback, const std::string& help,
                     const std::vector<std::string>& choices) const;
  /// Comma-separated names; a name in double quotes may hold commas. Empty by default.
  std::vector<std::string> names(const std::string& key, const std::string& help) const;
  /// Comma-separated numbers. Empty by default.
  std::vector<double> numbers(const std::string& key, const std::string& help,
                              Range range = {}) const;
  /// "x, y; x, y": rows of comma-separated numbers. Empty by default.
  std::vector<std::vector<double>> rows(const std::string& key, const std::string& help) const;
  /// An absolute path, taken relative to the file that names it (for --set, to the working
  /// directory). Empty by default.
  std::filesystem::path path(const std::string& key, const std::string& help) const;

  /// Whether the user gave the key a value that is not empty.
  bool is_set(const std::string& key) const;

  /// "case.prm:12: Time/Time step". The line is the subsection's if `key` is empty or unset.
  std::string where(const std::string& key = "") const;

  /// Throws InputError with "<where>: <cause>".
  [[noreturn]] void fail(const std::string& key, const std::string& cause) const;

  /// Internal. Every declared key with the value in use, spelt one way whatever the user typed.
  std::map<std::string, std::string> values() const;

 private:
  /// Declares the key, and returns its value as the ParameterHandler holds it.
  std::string read(const std::string& key, const std::string& fallback, const std::string& help,
                   const ValueKind& kind) const;

  std::shared_ptr<ParameterStore> store_;
  std::string name_;
};

/// The input of a run: a file in deal.II's .prm or JSON syntax, and overrides from the command
/// line. A ParameterHandler holds the keys. It does not read the file, since it wants every
/// subsection declared first, takes one spelling only, and forgets the line that a value came from.
class Parameters {
 public:
  /// No file: every key has its default.
  Parameters();

  /// Each override reads "Section/Key=value".
  explicit Parameters(const std::filesystem::path& file,
                      const std::vector<std::string>& overrides = {});

  Section section(const std::string& name) const;

  /// Every "subsection <prefix> <label>" with its label as typed, in the order of the input.
  std::vector<std::pair<std::string, Section>> labelled_sections(const std::string& prefix) const;

  /// Throws InputError for the first subsection or key that nothing has read.
  void reject_unknown() const;

  /// Every declared key with the value in use, as a .prm file that repeats the run from any
  /// working directory. A key that was not set is commented out.
  std::string as_prm(bool with_help) const;

  /// Every declared key as Markdown, a table for each subsection.
  std::string as_markdown() const;

  /// Every declared key in deal.II's long JSON form, which repeats the run as as_prm does.
  std::string as_json() const;

  /// Internal. Fills the keys that `declare` declares from the input. With `parse`, it then
  /// requires those that have to be set, and calls it.
  using HandlerUse = std::function<void(dealii::ParameterHandler&)>;
  void read_with_handler(const HandlerUse& declare, const HandlerUse& parse = {}) const;

 private:
  std::shared_ptr<ParameterStore> store_;
};

}  // namespace efflux
