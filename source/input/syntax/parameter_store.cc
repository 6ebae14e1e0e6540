#include <efflux/input/syntax/parameter_store.h>

#include <efflux/base/text.h>
#include <efflux/input/syntax/json_syntax.h>
#include <efflux/input/syntax/typography.h>

namespace efflux {
namespace {

/// JSON cannot show whether "Radius_2d" is mangled, so it may have been read as "Radius-".
bool is_spelling_of(const std::string& typed, const std::string& declared) {
  return same_name(typed, declared) || (!typed.empty() && typed == trimmed(demangled(declared)));
}

}  // namespace

const Assignment* DeclaredSection::assignment(const std::string& key) const {
  const Assignment* last = nullptr;
  for (const PrmBlock* block : blocks) {
    for (const Assignment& candidate : block->assignments) {
      if (is_spelling_of(candidate.key, key)) {
        last = &candidate;
      }
    }
  }
  return last != nullptr && !last->value.empty() ? last : nullptr;
}

const Assignment* DeclaredSection::given(const Entry& entry, const ValueKind& kind) const {
  const Assignment* last = assignment(entry.name);
  const bool is_default = last != nullptr && last->is_untouched &&
                          kind.canonical(last->value) == kind.canonical(trimmed(entry.fallback));
  return is_default ? nullptr : last;
}

const DeclaredKey* DeclaredSection::find_key(const std::string& key) const {
  for (const DeclaredKey& declared : keys) {
    if (is_spelling_of(key, declared.name)) {
      return &declared;
    }
  }
  return nullptr;
}

std::string DeclaredSection::name_of(const std::string& key) const {
  return name + (name.empty() || key.empty() ? "" : "/") + key;
}

DeclaredSection& ParameterStore::section(const std::string& id) {
  for (DeclaredSection& declared : sections) {
    if (declared.id == id) {
      return declared;
    }
  }
  DeclaredSection& added = sections.emplace_back(DeclaredSection{id, id, {}, {}, {}});
  if (!id.empty()) {
    added.path = {id};
  }
  for (PrmBlock& block : blocks) {
    if (is_spelling_of(block.name, id)) {
      added.blocks.push_back(&block);
    }
  }
  return added;
}

std::string ParameterStore::declare(DeclaredSection& section, Entry entry, const ValueKind& kind,
                                    bool is_set) {
  if (const DeclaredKey* earlier = section.find_key(entry.name)) {
    entry.name = earlier->name;
    section.keys[earlier - section.keys.data()] = {entry.name, kind, is_set};
  } else {
    section.keys.push_back({entry.name, kind, is_set});
  }
  entry.path = section.path;
  handler.declare(entry, kind);
  return handler.get(entry.path, entry.name);
}

std::optional<std::string> ParameterStore::label_prefix_of(const std::string& name) const {
  for (const std::string& prefix : label_prefixes) {
    if (!label_after(prefix, name).empty()) {
      return prefix;
    }
  }
  return std::nullopt;
}

std::string label_after(const std::string& prefix, const std::string& name) {
  for (auto space = name.find(' '); space != std::string::npos; space = name.find(' ', space + 1)) {
    if (same_name(name.substr(0, space), prefix)) {
      return trimmed(name.substr(space));
    }
  }
  return "";
}

}  // namespace efflux
