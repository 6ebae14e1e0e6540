#include <efflux/base/error.h>
#include <efflux/input/parameters.h>
#include <efflux/input/syntax/parameter_store.h>
#include <efflux/input/syntax/values.h>

namespace efflux {

Section::Section(std::shared_ptr<ParameterStore> store, std::string name)
    : store_(std::move(store)), name_(std::move(name)) {}

std::string Section::read(const std::string& key, const std::string& fallback,
                          const std::string& help, const ValueKind& kind) const {
  DeclaredSection& declared = store_->section(name_);
  Entry entry{declared.path, key, fallback, help};
  const Assignment* given = declared.given(entry, kind);
  try {
    entry.value = given != nullptr ? kind.respelt(given->value, given->directory)
                                   : kind.respelt(entry.fallback, "");
  } catch (const InputError& error) {
    fail(key, error.what());
  }
  if (kind.type == ValueKind::flag || kind.type == ValueKind::integer) {
    entry.fallback = kind.canonical(entry.fallback);  // their patterns refuse "on" and "1e3"
  }
  return store_->declare(declared, entry, kind, given != nullptr);
}

std::string Section::text(const std::string& key, const std::string& fallback,
                          const std::string& help) const {
  return read(key, fallback, help, {ValueKind::text});
}

double Section::number(const std::string& key, const std::string& fallback, const std::string& help,
                       Range range) const {
  return parse_number(read(key, fallback, help, {ValueKind::number, range}), range);
}

unsigned Section::integer(const std::string& key, const std::string& fallback,
                          const std::string& help, Range range) const {
  return parse_integer(read(key, fallback, help, {ValueKind::integer, range}), range);
}

bool Section::flag(const std::string& key, const std::string& fallback,
                   const std::string& help) const {
  return read(key, fallback, help, {ValueKind::flag}) == "true";
}

std::string Section::choice(const std::string& key, const std::string& fallback,
                            const std::string& help,
                            const std::vector<std::string>& choices) const {
  return read(key, fallback, help, {ValueKind::choice, {}, choices});
}

std::vector<std::string> Section::names(const std::string& key, const std::string& help) const {
  return parse_names(read(key, "", help, {ValueKind::names}));
}

std::vector<double> Section::numbers(const std::string& key, const std::string& help,
                                     Range range) const {
  return parse_numbers(read(key, "", help, {ValueKind::numbers, range}), range);
}

std::vector<std::vector<double>> Section::rows(const std::string& key,
                                               const std::string& help) const {
  return parse_rows(read(key, "", help, {ValueKind::rows}));
}

std::filesystem::path Section::path(const std::string& key, const std::string& help) const {
  return unquoted(read(key, "", help, {ValueKind::path}));
}

bool Section::is_set(const std::string& key) const {
  const DeclaredSection& declared = store_->section(name_);
  if (const DeclaredKey* known = declared.find_key(key)) {
    return known->is_set;
  }
  const Assignment* assignment = declared.assignment(key);
  return assignment != nullptr && !assignment->is_untouched;
}

std::map<std::string, std::string> Section::values() const {
  const DeclaredSection& declared = store_->section(name_);
  std::map<std::string, std::string> values;
  for (const DeclaredKey& key : declared.keys) {
    values[key.name] = key.kind.canonical(store_->handler.get(declared.path, key.name));
  }
  return values;
}

std::string Section::where(const std::string& key) const {
  const DeclaredSection& declared = store_->section(name_);
  std::string origin = declared.blocks.empty() ? store_->file : declared.blocks.front()->origin;
  if (const Assignment* assignment = declared.assignment(key)) {
    origin = assignment->origin;
  }
  return (origin.empty() ? "" : origin + ": ") + declared.name_of(key);
}

void Section::fail(const std::string& key, const std::string& cause) const {
  throw InputError(where(key) + ": " + cause);
}

}  // namespace efflux
