#include <efflux/input/parameters.h>

#include <algorithm>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/json_syntax.h>
#include <efflux/input/syntax/parameter_store.h>

namespace efflux {
namespace {

/// The blocks of the input that together make up one labelled subsection.
struct LabelledBlocks {
  std::string label;
  std::vector<PrmBlock*> blocks;
};

/// The earlier section that `block` amends, or null if it begins a new one.
LabelledBlocks* amended_by(const PrmBlock& block, const std::string& label,
                           std::vector<LabelledBlocks>& earlier) {
  const bool is_override = block.file_number == PrmBlock::command_line;
  const auto exact = std::find_if(earlier.rbegin(), earlier.rend(),
                                  [&](const auto& section) { return section.label == label; });
  if (exact != earlier.rend()) {
    const bool repeats_in_one_file =
        std::any_of(exact->blocks.begin(), exact->blocks.end(),
                    [&](const PrmBlock* other) { return other->file_number == block.file_number; });
    return is_override || !repeats_in_one_file ? &*exact : nullptr;
  }
  LabelledBlocks* match = nullptr;
  for (LabelledBlocks& section : earlier) {
    if (is_override && folded(section.label) == folded(label)) {
      if (match != nullptr && match->label != section.label) {
        throw InputError(block.origin + ": " + in_quotes(label) + " could mean " +
                         in_quotes(match->label) + " or " + in_quotes(section.label));
      }
      match = &section;
    }
  }
  return match;
}

std::vector<LabelledBlocks> grouped_by_label(std::vector<PrmBlock>& blocks,
                                             const std::string& prefix) {
  std::vector<LabelledBlocks> groups;
  for (PrmBlock& block : blocks) {
    const std::string label = label_after(prefix, block.name);
    if (label.empty() || !block.outer_name.empty()) {
      continue;
    }
    if (LabelledBlocks* amended = amended_by(block, label, groups)) {
      amended->blocks.push_back(&block);
    } else {
      groups.push_back({label, {&block}});
    }
  }
  return groups;
}

}  // namespace

Parameters::Parameters() : store_(std::make_shared<ParameterStore>()) {}

Parameters::Parameters(const std::filesystem::path& file, const std::vector<std::string>& overrides)
    : Parameters() {
  store_->file = file.string();
  store_->blocks = is_json(file) ? read_json(file) : read_prm(file);
  for (const std::string& option : overrides) {
    store_->blocks.push_back(read_override(option));
  }
}

Section Parameters::section(const std::string& name) const {
  return {store_, store_->section(name).id};
}

std::vector<std::pair<std::string, Section>> Parameters::labelled_sections(
    const std::string& prefix) const {
  std::vector<std::string>& prefixes = store_->label_prefixes;
  if (std::find(prefixes.begin(), prefixes.end(), prefix) == prefixes.end()) {
    prefixes.push_back(prefix);
  }
  std::vector<std::pair<std::string, Section>> sections;
  for (const LabelledBlocks& group : grouped_by_label(store_->blocks, prefix)) {
    const auto repeats = std::count_if(sections.begin(), sections.end(), [&](const auto& other) {
      return other.first == group.label;
    });
    const std::string name = prefix + " " + group.label;
    // No label holds a line break, so these ids are unique.
    DeclaredSection& declared = store_->section(name + std::string(repeats, '\n'));
    declared.name = name;
    declared.blocks = group.blocks;
    sections.emplace_back(group.label, Section(store_, declared.id));
  }
  return sections;
}

}  // namespace efflux
