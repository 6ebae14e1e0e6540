#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include <efflux/input/syntax/handler.h>
#include <efflux/input/syntax/prm_syntax.h>

namespace efflux {

/// What the handler cannot hold of a key that the program has read.
struct DeclaredKey {
  std::string name;
  ValueKind kind;
  bool is_set;
};

/// A subsection that the program has asked for, and the blocks of the input that fill it.
struct DeclaredSection {
  /// What a Section holds: the name, made unique where a label is written twice.
  std::string id;
  std::string name;
  /// In the handler. It is empty for the keys outside subsections.
  std::vector<std::string> path;
  std::vector<PrmBlock*> blocks;
  std::vector<DeclaredKey> keys;

  /// The last assignment to `key`; null if there is none or its value is empty.
  const Assignment* assignment(const std::string& key) const;
  /// The same, but null too for JSON's copy of the entry's default.
  const Assignment* given(const Entry& entry, const ValueKind& kind) const;
  const DeclaredKey* find_key(const std::string& key) const;
  /// "Time/Time step".
  std::string name_of(const std::string& key) const;
};

/// What the user wrote and what the program has read of it.
struct ParameterStore {
  std::string file;
  /// Fixed once the input is read, since the sections point into it.
  std::vector<PrmBlock> blocks;
  std::vector<DeclaredSection> sections;
  std::vector<std::string> label_prefixes;
  /// The default, help, pattern and value of every key.
  Handler handler;
  /// Those that cases have declared keys on, since a case may keep the reference.
  std::deque<Handler> case_handlers;

  /// Declares the section if it is new. The reference lasts until the next is declared.
  DeclaredSection& section(const std::string& id);

  /// Returns the value in use. A key that is declared again keeps its place and its spelling.
  std::string declare(DeclaredSection& section, Entry entry, const ValueKind& kind, bool is_set);

  /// "Boundary" for "Boundary inlet", if such labelled sections have been asked for.
  std::optional<std::string> label_prefix_of(const std::string& name) const;
};

/// "inlet" for "Boundary inlet" and the prefix "Boundary"; empty if the name has another form.
std::string label_after(const std::string& prefix, const std::string& name);

}  // namespace efflux
