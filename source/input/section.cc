#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/parameter_store.h>
#include <efflux/input/parameters.h>
#include <efflux/input/typography.h>
#include <efflux/input/values.h>

namespace efflux {
namespace {

/// Declares `key` and parses its value, which `parse` may respell for printing.
template <typename Parse>
auto read_key(const Section& section, DeclaredSection& declared, DeclaredKey key, Parse parse) {
  const Assignment* assignment = declared.assignment(key.name);
  std::string value = assignment != nullptr ? assignment->value : key.fallback;
  try {
    auto result = parse(value);
    if (assignment != nullptr) {
      key.value = value;
    }
    declared.declare(key);
    return result;
  } catch (const InputError& error) {
    section.fail(key.name, error.what());
  }
}

std::string kind_with_range(const std::string& kind, Range range) {
  const std::string limits = range_in_words(range);
  return limits.empty() ? kind : kind + ", " + limits;
}

/// Free text may mean a dash, as a directory's name does, but never a minus sign.
std::string without_minus_signs(std::string text) {
  constexpr std::string_view minus = "\u2212";
  for (auto i = text.find(minus); i != std::string::npos; i = text.find(minus, i)) {
    text.replace(i, minus.size(), "-");
  }
  return text;
}

}  // namespace

Section::Section(std::shared_ptr<ParameterStore> store, std::string name)
    : store_(std::move(store)), name_(std::move(name)) {}

std::string Section::text(const std::string& key, const std::string& fallback,
                          const std::string& help) const {
  return read_key(*this, store_->section(name_), {key, fallback, help, "text"},
                  [](std::string& value) { return value = without_minus_signs(value); });
}

double Section::number(const std::string& key, const std::string& fallback, const std::string& help,
                       Range range) const {
  return read_key(
      *this, store_->section(name_), {key, fallback, help, kind_with_range("number", range)},
      [&](std::string& value) { return parse_number(value = with_plain_dashes(value), range); });
}

unsigned Section::integer(const std::string& key, const std::string& fallback,
                          const std::string& help, Range range) const {
  return read_key(
      *this, store_->section(name_), {key, fallback, help, kind_with_range("integer", range)},
      [&](std::string& value) { return parse_integer(value = with_plain_dashes(value), range); });
}

bool Section::flag(const std::string& key, const std::string& fallback,
                   const std::string& help) const {
  return read_key(*this, store_->section(name_), {key, fallback, help, "true | false"}, parse_flag);
}

std::string Section::choice(const std::string& key, const std::string& fallback,
                            const std::string& help,
                            const std::vector<std::string>& choices) const {
  return read_key(*this, store_->section(name_), {key, fallback, help, joined(choices, " | ")},
                  [&](std::string& value) { return value = parse_choice(value, choices); });
}

std::vector<std::string> Section::names(const std::string& key, const std::string& help) const {
  return read_key(*this, store_->section(name_), {key, "", help, "list of names"}, parse_names);
}

std::vector<double> Section::numbers(const std::string& key, const std::string& help,
                                     Range range) const {
  return read_key(
      *this, store_->section(name_), {key, "", help, kind_with_range("list of numbers", range)},
      [&](std::string& value) { return parse_numbers(value = with_plain_dashes(value), range); });
}

std::vector<std::vector<double>> Section::rows(const std::string& key,
                                               const std::string& help) const {
  return read_key(*this, store_->section(name_), {key, "", help, "rows of numbers"},
                  [](std::string& value) { return parse_rows(value = with_plain_dashes(value)); });
}

std::filesystem::path Section::path(const std::string& key, const std::string& help) const {
  DeclaredSection& declared = store_->section(name_);
  const Assignment* assignment = declared.assignment(key);
  return read_key(*this, declared, {key, "", help, "path"}, [&](std::string& value) {
    auto path = parse_path(value, assignment != nullptr ? assignment->directory : "");
    const bool needs_quotes = path.empty() || path.string().back() == ' ';
    value = needs_quotes ? '"' + path.string() + '"' : path.string();
    return path;
  });
}

bool Section::is_set(const std::string& key) const {
  return store_->section(name_).assignment(key) != nullptr;
}

std::string Section::where(const std::string& key) const {
  const DeclaredSection& declared = store_->section(name_);
  std::string origin = declared.blocks.empty() ? store_->file : declared.blocks.front()->origin;
  if (const Assignment* assignment = declared.assignment(key)) {
    origin = assignment->origin;
  }
  return (origin.empty() ? "" : origin + ": ") + declared.name + (key.empty() ? "" : "/" + key);
}

void Section::fail(const std::string& key, const std::string& cause) const {
  throw InputError(where(key) + ": " + cause);
}

}  // namespace efflux
