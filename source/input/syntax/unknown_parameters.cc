#include <algorithm>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/parameters.h>
#include <efflux/input/syntax/json_syntax.h>
#include <efflux/input/syntax/parameter_store.h>
#include <efflux/input/syntax/typography.h>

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
    if (section.find_key(key) != nullptr && !section.name.empty()) {
      add_once(names, generic_name(store, section));
    }
  }
  return names;
}

bool is_key_outside_subsections(const ParameterStore& store, const std::string& key) {
  return std::any_of(store.sections.begin(), store.sections.end(), [&](const auto& section) {
    return section.name.empty() && section.find_key(key) != nullptr;
  });
}

std::string unknown_section_cause(const ParameterStore& store, const std::string& name) {
  std::vector<std::string> known;
  std::vector<std::string> candidates;
  for (const DeclaredSection& section : store.sections) {
    if (section.name.empty()) {
      continue;
    }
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
  if (homes.empty() && is_key_outside_subsections(store, key)) {
    return "unknown key here; it belongs outside any subsection";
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

/// Whether the block stands where no subsection can, or is one that belongs at the top.
bool follows_missing_end(const ParameterStore& store, const PrmBlock& block) {
  if (block.outer_name.empty() || is_json(store.file)) {
    return false;
  }
  const std::string name = block.name.substr(block.outer_name.size() + 1);
  bool may_nest = false;
  bool is_outermost = store.label_prefix_of(name).has_value();
  for (const DeclaredSection& section : store.sections) {
    const std::string outer = section.name.substr(0, section.name.rfind('/'));
    may_nest = may_nest || (section.path.size() > 1 && same_name(outer, block.outer_name));
    is_outermost = is_outermost || same_name(section.name, name);
  }
  return !may_nest || is_outermost;
}

std::string unknown_block_message(const ParameterStore& store, const PrmBlock& block) {
  if (follows_missing_end(store, block)) {
    return block.missing_end_message();
  }
  if (!block.outer_name.empty() && store.label_prefix_of(block.outer_name)) {
    return block.origin + ": unknown subsection " + in_quotes(block.name);
  }
  if (!block.name.empty()) {
    return block.origin + ": " + unknown_section_cause(store, block.name);
  }
  return block.origin + ": " +
         (block.file_number == PrmBlock::command_line
              ? "expected \"Section/Key=value\""
              : stray_key_cause(store, block.assignments[0].key));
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
    // JSON writes an empty value and an empty subsection alike.
    if (section == nullptr &&
        !(block.assignments.empty() && is_key_outside_subsections(*store_, block.name))) {
      throw InputError(unknown_block_message(*store_, block));
    }
    for (const Assignment& assignment : block.assignments) {
      if (section->find_key(assignment.key) == nullptr) {
        throw InputError(assignment.origin + ": " + section->name_of(assignment.key) + ": " +
                         unknown_key_cause(*store_, *section, assignment.key));
      }
    }
  }
}

}  // namespace efflux
