#include <efflux/input/parameter_store.h>

#include <efflux/base/text.h>
#include <efflux/input/typography.h>

namespace efflux {

const Assignment* DeclaredSection::assignment(const std::string& key) const {
  const Assignment* last = nullptr;
  for (const PrmBlock* block : blocks) {
    for (const Assignment& candidate : block->assignments) {
      if (same_name(candidate.key, key)) {
        last = &candidate;
      }
    }
  }
  return last != nullptr && !last->value.empty() ? last : nullptr;
}

const DeclaredKey* DeclaredSection::find_key(const std::string& key) const {
  for (const DeclaredKey& declared : keys) {
    if (same_name(declared.name, key)) {
      return &declared;
    }
  }
  return nullptr;
}

void DeclaredSection::declare(const DeclaredKey& key) {
  if (const DeclaredKey* earlier = find_key(key.name)) {
    keys[earlier - keys.data()] = key;
  } else {
    keys.push_back(key);
  }
}

DeclaredSection& ParameterStore::section(const std::string& id) {
  for (DeclaredSection& declared : sections) {
    if (declared.id == id) {
      return declared;
    }
  }
  DeclaredSection& added = sections.emplace_back(DeclaredSection{id, id, {}, {}});
  for (const PrmBlock& block : blocks) {
    if (same_name(block.name, id)) {
      added.blocks.push_back(&block);
    }
  }
  return added;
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
