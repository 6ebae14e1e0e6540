#pragma once

#include <optional>
#include <string>
#include <vector>

#include <efflux/input/prm_syntax.h>

namespace efflux {

/// A key that the program has read.
struct DeclaredKey {
  std::string name;
  std::string fallback;
  std::string help;
  /// The values that it takes, in words: "number above 0", "open | traction".
  std::string allowed;
  /// The user's value in the form to print, if there is one.
  std::optional<std::string> value = std::nullopt;
};

/// A subsection that the program has asked for, and the blocks of the input that fill it.
struct DeclaredSection {
  /// What a Section holds: the name, made unique where a label is written twice.
  std::string id;
  std::string name;
  std::vector<const PrmBlock*> blocks;
  std::vector<DeclaredKey> keys;

  /// The last assignment to `key`; null if there is none or its value is empty.
  const Assignment* assignment(const std::string& key) const;
  const DeclaredKey* find_key(const std::string& key) const;
  /// A key that is declared again keeps its place.
  void declare(const DeclaredKey& key);
};

/// What the user wrote and what the program has read of it.
struct ParameterStore {
  std::string file;
  /// Fixed once the input is read, since the sections point into it.
  std::vector<PrmBlock> blocks;
  std::vector<DeclaredSection> sections;
  std::vector<std::string> label_prefixes;

  /// Declares the section if it is new. The reference lasts until the next is declared.
  DeclaredSection& section(const std::string& id);

  /// "Boundary" for "Boundary inlet", if such labelled sections have been asked for.
  std::optional<std::string> label_prefix_of(const std::string& name) const;
};

/// "inlet" for "Boundary inlet" and the prefix "Boundary"; empty if the name has another form.
std::string label_after(const std::string& prefix, const std::string& name);

}  // namespace efflux
