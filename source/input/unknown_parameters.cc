#include <algorithm>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/parameter_store.h>
#include <efflux/input/parameters.h>
#include <efflux/input/typography.h>

namespace efflux {
namespace {

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    names.push_back(name);
  }
}

/// "Boundary NAME" for every labelled section of that kind, else the section's own name.
std::string generic_name(const ParameterStore& store, const DeclaredSection& section) {
  const auto prefix = store.label_prefix_of(section.name);
  return prefix ? *prefix + " NAME" : section.name;
}

std::vector<std::string> sections_with_key(const ParameterStore& store, const std::string& key) {
  std::vector<std::string> names;
  for (const DeclaredSection& section : store.sections) {
    if (section.find_key(key) != nullptr) {
      add_once(names, generic_name(store, section));
    }
  }
  return names;
}

std::string unknown_section_cause(const ParameterStore& store, const std::string& name) {
  std::vector<std::string> known;
  std::vector<std::string> candidates;
  for (const DeclaredSection& section : store.sections) {
    add_once(known, generic_name(store, section));
    if (!store.label_prefix_of(section.name)) {
      candidates.push_back(section.name);
    }
  }
  const std::string cause = "unknown subsection " + in_quotes(name);
  const std::string first_word = name.substr(0, name.find(' '));
  for (const std::string& prefix : store.label_prefixes) {
    if (same_name(name, prefix)) {
      return "subsection " + in_quotes(name) + " needs a label, as in " +
             in_quotes(prefix + " NAME");
    }
    if (nearest(first_word, {prefix})) {
      const std::string label = name.substr(first_word.size());
      return cause + "; did you mean " + in_quotes(prefix + (label.empty() ? " NAME" : label)) +
             "?";
    }
    add_once(known, prefix + " NAME");
  }
  if (const auto meant = nearest(name, candidates)) {
    return cause + "; did you mean " + in_quotes(*meant) + "?";
  }
  return known.empty() ? cause : cause + "; the subsections are " + joined(known);
}

std::string unknown_key_cause(const ParameterStore& store, const DeclaredSection& section,
                              const std::string& key) {
  const std::vector<std::string> homes = sections_with_key(store, key);
  if (std::find(homes.begin(), homes.end(), generic_name(store, section)) != homes.end()) {
    return "this key does not apply here";
  }
  std::vector<std::string> keys;
  keys.reserve(section.keys.size());
  for (const DeclaredKey& declared : section.keys) {
    keys.push_back(declared.name);
  }
  std::string cause = "unknown key";
  if (!homes.empty()) {
    cause += " here; it belongs in subsection " + joined(homes, " or ");
  }
  if (const auto meant = nearest(key, keys)) {
    return cause + "; did you mean " + in_quotes(*meant) + "?";
  }
  return homes.empty() && !keys.empty() ? cause + "; the keys are " + joined(keys) : cause;
}

std::string stray_key_cause(const ParameterStore& store, const std::string& key) {
  const std::vector<std::string> homes = sections_with_key(store, key);
  return in_quotes(key) + " is set outside any subsection" +
         (homes.empty() ? "" : "; it belongs in subsection " + joined(homes, " or "));
}

const DeclaredSection* section_filled_by(const ParameterStore& store, const PrmBlock& block) {
  for (const DeclaredSection& section : store.sections) {
    if (std::find(section.blocks.begin(), section.blocks.end(), &block) != section.blocks.end()) {
      return &section;
    }
  }
  return nullptr;
}

}  // namespace

void Parameters::reject_unknown() const {
  for (const PrmBlock& block : store_->blocks) {
    const DeclaredSection* section = section_filled_by(*store_, block);
    if (section == nullptr) {
      throw InputError(block.origin + ": " +
                       (block.name.empty() ? stray_key_cause(*store_, block.assignments[0].key)
                                           : unknown_section_cause(*store_, block.name)));
    }
    for (const Assignment& assignment : block.assignments) {
      if (section->find_key(assignment.key) == nullptr) {
        throw InputError(assignment.origin + ": " + section->name + "/" + assignment.key + ": " +
                         unknown_key_cause(*store_, *section, assignment.key));
      }
    }
  }
}

}  // namespace efflux
